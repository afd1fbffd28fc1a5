import { processingOf } from '../../../engine/index.ts';
import type { PageFeature } from '../../page.ts';
import { ComparisonView } from './api.ts';

export default {
  order: 71,

  layerPanels: [
    {
      title: 'Comparison',
      open: true,
      when: ({ viewer }, { datasets }) =>
        datasets.length === 1 && processingOf(viewer).comparisonOf(datasets[0]) !== undefined,
      Body: ({ page, datasets }) => <ComparisonView page={page} dataset={datasets[0]} />,
    },
  ],
} satisfies PageFeature;
