import type { PageFeature } from '../../page.ts';
import { deferredParts } from '../../ui/deferred-feature.tsx';

export default {
  order: 22,
  ...deferredParts(
    ({ viewer: { datasets } }) =>
      datasets.length > 1 || datasets.some(({ attributes }) => attributes.includes('scanIndex')),
    () => import('./station-parts.tsx'),
  ),
} satisfies PageFeature;
