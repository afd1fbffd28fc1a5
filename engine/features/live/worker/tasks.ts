/** Worker tasks of live scans. */
import type { TaskContext } from '../../../../scheduler/messages.ts';
import { joinBytes } from '../../../base/join-arrays.ts';
import { filterPoints } from '../../../formats/columns.ts';
import type { Points } from '../../../formats/columns.ts';
import { recordsOfPoints } from '../../../formats/records.ts';
import type { RecordShape } from '../../../formats/records.ts';
import { parseLines } from './parse-lines.ts';

export const tasks = {
  parseLines,

  /** As in a file, a point with no finite position is a beam that did not return. */
  rowsOfBatches(
    input: { shape: RecordShape; batches: Points[] },
    context: TaskContext,
  ): Uint8Array {
    const parts = input.batches.map((batch) => {
      const { positions } = batch;
      const isPlaced = (index: number): boolean =>
        Number.isFinite(positions[3 * index] + positions[3 * index + 1] + positions[3 * index + 2]);
      return recordsOfPoints(filterPoints(batch, isPlaced), input.shape);
    });
    const rows = joinBytes(parts);
    context.transfer(rows.buffer);
    return rows;
  },
};
