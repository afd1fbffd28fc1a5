import { meshOf } from '../../../engine/index.ts';
import type { PageFeature } from '../../page.ts';
import { onDemand } from '../../ui/on-demand.tsx';

export default {
  order: 5,
  layerKinds: { mesh: 'Models', ifc: 'Models' },
  layerPanels: [
    {
      title: 'Surface',
      open: true,
      when: (_, { datasets }) => datasets.length === 1 && meshOf(datasets[0]) !== undefined,
      Body: onDemand(() => import('./surface-panel.tsx'), 'SurfacePanel'),
    },
  ],
  start(page) {
    const stop = page.viewer.on('change', () => {
      if (!page.viewer.layers.some(meshOf)) return;
      stop();
      void import('./picked-element.ts').then(({ inspectClickedElements }) =>
        inspectClickedElements(page),
      );
    });
  },
} satisfies PageFeature;
