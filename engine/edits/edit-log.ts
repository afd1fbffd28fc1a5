/** The edits of a dataset, applied to points as they leave its immutable blocks. */
import type { Box } from '../formats/box.ts';
import type { Points } from '../formats/columns.ts';

/** Plain, immutable data. A change makes a new log. */
export interface EditLog {
  readonly steps: readonly never[];
}

export const NO_EDITS: EditLog = { steps: [] };

/** The attributes that `applyEdits` needs in order to decide. */
export function attributesForEdits(log: EditLog): string[] {
  return [...log.steps];
}

/** Where the points of `box` can be after the edits; undefined if none is left. */
export function boxAfterEdits(box: Box, log: EditLog): Box | undefined {
  return log.steps.length === 0 ? box : undefined;
}

export function applyEdits(points: Points, log: EditLog): Points {
  if (log.steps.length > 0) throw new Error('unknown edit');
  return points;
}
