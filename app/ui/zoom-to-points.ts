import { navigationOf } from '../../engine/index.ts';
import type { Vec3 } from '../../engine/index.ts';
import type { Page } from '../page.ts';
import { between, moved } from './shapes/space.ts';

const MARGIN = 1.5;

/** Flies to where some places, as they are shown, fill the view. The direction of view is kept. */
export function zoomToPoints({ viewer, canvas }: Page, points: readonly Vec3[]): void {
  const navigation = navigationOf(viewer);
  const { camera } = navigation;
  const target = [0, 1, 2].map((axis) => {
    const values = points.map((own) => own[axis]);
    return (Math.min(...values) + Math.max(...values)) / 2;
  }) as Vec3;
  const radius = Math.max(...points.map((own) => Math.hypot(...between(target, own))));
  const narrowing = Math.min(1, canvas.clientWidth / canvas.clientHeight);
  const away = (MARGIN * radius) / (narrowing * Math.tan((camera.fieldOfView * Math.PI) / 360));
  const back = between(camera.target, camera.position);
  // A single point has no size, so the camera goes half of the way.
  const position = moved(target, back, away / Math.hypot(...back) || 0.5);
  void navigation.flyTo({ position, target });
}
