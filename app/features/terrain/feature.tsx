import { registerTerrainLayer } from '../../../engine/index.ts';
import type { PageFeature } from '../../page.ts';
import { readyScans } from '../../ui/dataset-states.ts';
import { onDemand } from '../../ui/on-demand.tsx';

const TerrainForm = onDemand(() => import('./terrain-form.tsx'), 'TerrainForm');

export default {
  order: 72,

  start: ({ viewer }) => registerTerrainLayer(viewer),

  layerKinds: { terrain: 'Terrain' },

  jobs: [
    {
      title: 'Terrain',
      about: 'Find the ground, and make an elevation grid or contours',
      when: ({ viewer }) => readyScans(viewer).length > 0,
      Body: ({ page }) => <TerrainForm page={page} datasets={readyScans(page.viewer)} />,
    },
  ],
} satisfies PageFeature;
