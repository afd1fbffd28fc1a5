import type { PageFeature } from '../../page.ts';
import { onDemand } from '../../ui/on-demand.tsx';

const FollowForm = onDemand(() => import('./follow-form.tsx'), 'FollowForm');

export default {
  order: 85,
  jobs: [
    {
      title: 'Follow a live source',
      about: 'Show the points of a running scanner or a server as they arrive',
      when: () => true,
      Body: FollowForm,
    },
  ],
} satisfies PageFeature;
