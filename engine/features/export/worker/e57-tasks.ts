/** The workers' half of writing E57. */
import type { TaskContext } from '../../../../scheduler/messages.ts';
import { AXES } from '../../../base/box.ts';
import { joinBytes } from '../../../base/join-arrays.ts';
import { withScratchAsync } from '../../../base/scratch.ts';
import { bytesOfFragments, loadFragments } from '../../../building/fragments.ts';
import type { SpillFile } from '../../../building/fragments.ts';
import { paginate } from '../../../formats/e57/pages.ts';
import type { Range, WrittenField } from '../../../formats/e57/writer/e57-fields.ts';
import { rowShapeOf } from '../../../formats/e57/writer/e57-writer.ts';
import type { E57Encoding } from '../../../formats/e57/writer/e57-writer.ts';
import { packRecords } from '../../../formats/e57/writer/worker/pack-records.ts';
import { joinRecords, readColumn } from '../../../formats/records.ts';
import { viewOf } from '../../../io/byte-source.ts';
import type { SpilledBytes, SpilledGroups } from '../model/spilled-bytes.ts';
import { spillGroups } from './spill-rows.ts';

export interface SpooledStations extends SpilledGroups {
  /** For each station that has rows: the finite range of each coordinate, and of each target. */
  readonly ranges: ReadonlyMap<number, Range[]>;
}

function rangesByStation(values: Float64Array, stations: Int32Array, count: number): Float64Array {
  const ends = new Float64Array(2 * count).map((_, at) => (at % 2 ? -Infinity : Infinity));
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    const at = 2 * stations[row];
    if (value < ends[at] && value !== -Infinity) ends[at] = value;
    if (value > ends[at + 1] && value !== Infinity) ends[at + 1] = value;
  }
  return ends;
}

export const tasks = {
  spool: (input: {
    pieces: Uint8Array[];
    encoding: E57Encoding;
    spill: SpillFile;
  }): Promise<SpooledStations> =>
    withScratchAsync(async (scratch) => {
      const { encoding, spill } = input;
      const { stride, fields } = rowShapeOf(encoding).layout;
      const rows = joinRecords(input.pieces);
      const groupCount = encoding.stations.length;
      const groups = scratch.take(Int32Array, rows.length / stride);
      readColumn(viewOf(rows), stride, fields.at(-1)!, 'u32', groups);

      const values = scratch.take(Float64Array, groups.length);
      const columns = [
        ...AXES.map((axis) => ({ byteOffset: 8 * axis, type: 'f64' as const })),
        ...encoding.targets.map(({ type }, index) => ({ ...fields[index], type })),
      ].map((field) => {
        readColumn(viewOf(rows), stride, field, field.type, values);
        return rangesByStation(values, groups, groupCount);
      });
      const spilled = await spillGroups(spill, rows, stride, { groups, groupCount });
      const ranges = new Map<number, Range[]>();
      for (let station = 0; station < groupCount; station++) {
        if (spilled.starts[station] === spilled.starts[station + 1]) continue;
        ranges.set(
          station,
          columns.map((ends) => [ends[2 * station], ends[2 * station + 1]]),
        );
      }
      return { ...spilled, ranges };
    }),

  pack: (
    input: { fragments: SpilledBytes[]; stride: number; fields: readonly WrittenField[] },
    context: TaskContext,
  ): Promise<Uint8Array> =>
    withScratchAsync(async (scratch) => {
      const { fragments, stride, fields } = input;
      const rows = scratch.take(Uint8Array, bytesOfFragments(fragments));
      const packets = packRecords(await loadFragments(fragments, rows), stride, fields);
      context.transfer(packets.buffer);
      return packets;
    }),

  paginate({ pieces }: { pieces: Uint8Array[] }, context: TaskContext): Uint8Array {
    const pages = paginate(joinBytes(pieces));
    context.transfer(pages.buffer);
    return pages;
  },
};
