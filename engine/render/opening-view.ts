import { isEmpty, unionAll } from '../formats/box.ts';
import type { Scene } from '../scene/scene.ts';
import type { Stage } from './stage.ts';

/** Until somebody places a camera, it frames all that its panes show whenever a dataset appears. */
export function keepOpeningView(scene: Scene, stage: Stage): void {
  let framedIds = '';
  scene.changed.on(() => {
    const ids = scene.datasets.flatMap((dataset) => (dataset.hasPoints ? dataset.id : [])).join();
    if (ids === framedIds) return;
    framedIds = ids;
    for (const camera of new Set(stage.panes.map((pane) => pane.camera))) {
      const panes = stage.panes.filter((pane) => pane.camera === camera);
      const focus = unionAll(panes.map((pane) => pane.focus));
      if (!camera.placed && !isEmpty(focus)) camera.frame(focus, panes[0].aspect);
    }
  });
}
