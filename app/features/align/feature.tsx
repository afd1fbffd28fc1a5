import type { PageFeature } from '../../page.ts';
import { onDemand } from '../../ui/on-demand.tsx';

const AlignForm = onDemand(async () => (await import('./align-form.tsx')).AlignForm);

export default {
  order: 69,

  jobs: [
    {
      title: 'Align',
      about: 'Register one scan onto another',
      when: ({ viewer }) => viewer.datasets.length > 1,
      Body: AlignForm,
    },
  ],
} satisfies PageFeature;
