/** Volumes that cut the picture. Plain, immutable data in scene coordinates. */
import type { Box } from '../formats/box.ts';

export type Clip = never;

/** False only if the clips remove every point of `box`. */
export function mayShow(clips: readonly Clip[], box: Box): boolean {
  void box;
  return clips.length === 0;
}
