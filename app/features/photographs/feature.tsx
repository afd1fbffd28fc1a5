import type { PageFeature } from '../../page.ts';
import { deferredParts } from '../../ui/deferred-feature.tsx';
import { onDemand } from '../../ui/on-demand.tsx';

const parts = deferredParts(
  ({ viewer }) =>
    viewer.layers.some((own) => own.type === 'photographs' || own.attributes.includes('scanIndex')),
  () => import('./photograph-parts.tsx'),
);

export default {
  order: 23,
  layerKinds: { photographs: 'Photographs' },
  ...parts,
  jobs: [
    {
      title: 'Colour from photographs',
      about: 'Make a copy of a scan in the colours of the photographs that see it',
      when: (page) => page.viewer.datasets.length > 0 && parts.items!(page).length > 0,
      Body: onDemand(() => import('./colourise-form.tsx'), 'ColouriseForm'),
    },
  ],
} satisfies PageFeature;
