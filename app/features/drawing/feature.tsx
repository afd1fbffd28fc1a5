import type { PageFeature } from '../../page.ts';
import { ofType } from '../../ui/inspecting.ts';
import { onDemand } from '../../ui/on-demand.tsx';
import { useValue } from '../../ui/value.ts';
import { LINE_TOOL } from './tool-id.ts';

const DrawingPanel = onDemand(() => import('./drawing-panel.tsx'), 'DrawingPanel');
const LineTool = onDemand(() => import('./line-tool.tsx'), 'LineTool');

export default {
  order: 34,

  layerKinds: { drawing: 'Drawings' },

  layerPanels: [{ title: 'Drawing', open: true, when: ofType('drawing'), Body: DrawingPanel }],

  commands: ({ viewer, tool }) => [
    {
      label: "Use a drawing's line",
      about: 'As the path of a profile, or the outline of a clip',
      enabled: viewer.layers.some(({ type }) => type === 'drawing'),
      run: () => tool.set(LINE_TOOL),
    },
  ],

  Overlay: ({ page }) => (useValue(page.tool) === LINE_TOOL ? <LineTool page={page} /> : null),
} satisfies PageFeature;
