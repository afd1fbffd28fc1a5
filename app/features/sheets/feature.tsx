import type { PageFeature } from '../../page.ts';
import { onDemand } from '../../ui/on-demand.tsx';
import { useValue } from '../../ui/value.ts';
import { JOB, WALL_TOOL } from './state.ts';

const WallTool = onDemand(() => import('./wall-tool.tsx'), 'WallTool');

export default {
  order: 74,

  jobs: [
    {
      title: JOB,
      about: 'A plan, an elevation or the orthophoto of a wall, as PDF or PNG',
      Body: onDemand(() => import('./sheet-form.tsx'), 'SheetForm'),
    },
  ],

  Overlay: ({ page }) => (useValue(page.tool) === WALL_TOOL ? <WallTool page={page} /> : null),
} satisfies PageFeature;
