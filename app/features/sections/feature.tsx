import type { PageFeature } from '../../page.ts';
import { readyScans } from '../../ui/dataset-states.ts';
import { onDemand } from '../../ui/on-demand.tsx';

export default {
  order: 73,

  jobs: [
    {
      title: 'Sections',
      about: 'Save a floor plan, or cross-sections along a line, as DXF',
      when: ({ viewer }) => readyScans(viewer).length > 0,
      Body: onDemand(() => import('./sections-form.tsx'), 'SectionsForm'),
    },
  ],
} satisfies PageFeature;
