import type { SceneCamera } from '../frame/camera.ts';
import type { Controls } from '../frame/controls.ts';
import type { Dataset } from '../scene/dataset.ts';
import type { Stage } from './stage.ts';

export interface Steering {
  readonly stage: Stage;
  readonly controls?: Controls;
}

/** Leaves out the cameras of plans and elevations, which keep their direction and projection. */
export const freeCameras = ({ stage }: Steering): SceneCamera[] => [
  ...new Set(stage.panes.flatMap((pane) => (pane.panOnly ? [] : pane.camera))),
];

/** The free camera that the user last steered, unless only others show `dataset`. */
export function steeredCamera(core: Steering, dataset?: Dataset): SceneCamera {
  const free = freeCameras(core);
  const showing = core.stage.panes.filter(({ content }) =>
    [...content.listedScans, ...content.layers].some((own) => own === dataset),
  );
  const fit = free.filter((camera) => showing.some((pane) => pane.camera === camera));
  const choices = fit.length > 0 ? fit : free;
  return choices.find((camera) => camera === core.controls?.pane.camera) ?? choices[0];
}
export function checkedSpeed(speed: number | undefined): number | undefined {
  if (speed === undefined || (Number.isFinite(speed) && speed > 0)) return speed;
  throw new RangeError('A speed must be a number above 0, or undefined.');
}
