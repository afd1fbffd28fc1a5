/** Worker tasks that cut sections, and draw them as DXF. */
import type { TaskContext } from '../../../../scheduler/messages.ts';
import type { Vec3 } from '../../../base/box.ts';
import { joinNumbers } from '../../../base/join-arrays.ts';
import { filterPoints } from '../../../formats/columns.ts';
import { countCauses } from '../../../formats/unmeasured.ts';
import type { LeftOut } from '../../../formats/unmeasured.ts';
import { dxfLabel, dxfPoint, dxfPolyline } from '../../../formats/writing/dxf.ts';
import { readMarkedRegion } from '../../../reading/worker/marked-points.ts';
import type { RegionInput } from '../../../reading/worker/region-points.ts';
import { placeIn } from '../model/cut.ts';
import type { Cut } from '../model/cut.ts';
import { LAYERS } from '../model/section-layers.ts';
import { Field, meansOf, mergeRecords, RECORD_NUMBERS, recordsInPlane } from './cut-cells.ts';
import { straighten } from './straighten.ts';
import { traceLines } from './trace-lines.ts';

export interface DrawnCut {
  readonly bytes: Uint8Array;
  readonly points: number;
  readonly lines: number;
}

/** More than CAD programs take well. */
const MAX_CELLS = 1_000_000;
const LABEL_HEIGHTS_A_WIDTH = 50;

function joined(parts: readonly Float64Array[], cell: number): Float64Array {
  const records = mergeRecords(joinNumbers(parts), cell);
  if (records.length <= RECORD_NUMBERS * MAX_CELLS) return records;
  throw new RangeError(
    `a cut fills over a million cells of ${cell}; use larger cells, or a thinner slice`,
  );
}

function draw(records: Float64Array, cut: Cut): DrawnCut {
  const { cell, chainage, drawnIn = cut.plane } = cut;
  const steps = 10 ** Math.max(0, Math.ceil(Math.log10(100 / cell)));
  const placeOf = (u: number, v: number): Vec3 =>
    placeIn(drawnIn, u, v).map((own) => Math.round(own * steps) / steps) as Vec3;
  const texts: string[] = [];
  let top = -Infinity;
  for (let at = 0; at < records.length; at += RECORD_NUMBERS) {
    texts.push(dxfPoint(LAYERS.points, placeOf(records[at + Field.U], records[at + Field.V])));
    top = Math.max(top, records[at + Field.V]);
  }
  const points = texts.length;
  const { chains, radius } = traceLines(meansOf(records), cell, cut.maxGap);
  for (const chain of chains) {
    const vertices = straighten(chain, cell, radius).map(([u, v]) => placeOf(u, v));
    texts.push(dxfPolyline(LAYERS.lines, vertices, chain.isClosed));
  }
  if (chainage !== undefined && points > 0) {
    const height = cut.width / LABEL_HEIGHTS_A_WIDTH;
    texts.push(dxfLabel(LAYERS.labels, placeOf(0, top + height), height, `${chainage}`));
  }
  return { bytes: new TextEncoder().encode(texts.join('')), points, lines: chains.length };
}

export const sectionTasks = {
  async cutNode(
    input: RegionInput & { cut: Cut; includeUnmeasured?: boolean },
    { signal }: TaskContext,
  ): Promise<{ records: Float64Array; leftOut?: LeftOut }> {
    const { points, causes } = await readMarkedRegion(input, signal);
    const { positions } = causes ? filterPoints(points, (i) => causes[i] === 0) : points;
    const records = mergeRecords(recordsInPlane(positions, input.cut), input.cut.cell);
    return { records, leftOut: countCauses(causes) };
  },

  joinParts: (input: { parts: Float64Array[]; cut: Cut }): Float64Array =>
    joined(input.parts, input.cut.cell),

  drawCut(input: { parts: Float64Array[]; cut: Cut }, context: TaskContext): DrawnCut {
    const drawn = draw(joined(input.parts, input.cut.cell), input.cut);
    context.transfer(drawn.bytes.buffer);
    return drawn;
  },
};
