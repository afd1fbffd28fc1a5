import type { PaneView, Vec3 } from '../../engine/index.ts';
import { between, moved } from './shapes/space.ts';

const BISECTIONS = 24;

/** The part of a segment that is in front of the camera, as a piece of an SVG path. */
export function segmentPath(pane: Pick<PaneView, 'project'>, ends: Vec3[]): string {
  const [front, behind] = pane.project(ends[0]) ? ends : ends.toReversed();
  if (!pane.project(front)) return '';
  const at = (share: number): Vec3 | undefined =>
    pane.project(moved(front, between(front, behind), share));
  let share = at(1) ? 1 : 0;
  for (let step = 1; share < 1 && step <= BISECTIONS; step++) {
    if (at(share + 2 ** -step)) share += 2 ** -step;
  }
  return `M${at(0)!.slice(0, 2)}L${at(share)!.slice(0, 2)}`;
}
