/** Reads one node of a tree, or one range of a raw scan. Positions stay as they are stored. */
import type { Vec3 } from '../../../base/box.ts';
import type { Scratch } from '../../../base/scratch.ts';
import { newColumn, numbersOf } from '../../../formats/columns.ts';
import type { Column, NumberColumn, Points } from '../../../formats/columns.ts';
import { emptyNotes } from '../../../formats/range-notes.ts';
import type { RangeNotes } from '../../../formats/range-notes.ts';
import { countRecords, readColumn } from '../../../formats/records.ts';
import type { ScanPlan } from '../../../formats/scan-format.ts';
import type { Schema } from '../../../formats/schema.ts';
import { attributesForCauses, causesOf } from '../../../formats/unmeasured.ts';
import { viewOf } from '../../../io/byte-source.ts';
import { readEditedNode } from '../../../reading/worker/edited-node.ts';
import { readRange } from '../../../reading/worker/readers.ts';
import { placed } from '../../../reading/worker/region-points.ts';
import type { RegionInput } from '../../../reading/worker/region-points.ts';
import { causesOfRows } from './row-causes.ts';

export type Part = RegionInput | { readonly plan: ScanPlan; readonly range: number };

export interface PartPoints {
  readonly schema: Schema;
  readonly count: number;
  /** Those of a raw scan have attributes alone. */
  readonly points: Points;
  /** Rows that start with x, y and z, which the scale and offset take to the raster's coordinates. */
  readonly places: {
    bytes: Uint8Array;
    stride: number;
    isWide: boolean;
    scale: Vec3;
    offset: Vec3;
  };
  /** Not 0 for each point that is not a measurement. */
  readonly causes?: Uint8Array;
  /** Of a raw scan. The rows are scratch memory. */
  readonly rows?: Uint8Array;
  readonly notes?: RangeNotes;
}

export const schemaOfPart = (part: Part): Schema =>
  'plan' in part ? part.plan.schema : part.tree.info.schema;

/** An attribute's values with its scale and offset applied. */
export function meaningsOf({ points, schema }: PartPoints, name: string): NumberColumn | undefined {
  const column = points.attributes.get(name);
  const { scale = 1, offset = 0 } = schema.attributes.find((own) => own.name === name) ?? {};
  if (!column || (scale === 1 && offset === 0)) return column && numbersOf(column);
  return Float64Array.from(numbersOf(column), (value) => value * scale + offset);
}

async function readRows(
  plan: ScanPlan,
  range: number,
  names: readonly string[],
  { signal, scratch }: { signal: AbortSignal; scratch: Scratch },
): Promise<PartPoints> {
  const { schema, layout } = plan;
  const { stride, positionType, fields } = layout;
  const notes = emptyNotes();
  const rows = await readRange(plan, range, { signal, scratch, notes });
  const count = countRecords(rows, layout);
  const attributes = new Map<string, Column>();
  for (const [index, { name, type }] of schema.attributes.entries()) {
    if (!names.includes(name)) continue;
    attributes.set(name, newColumn(type, count, scratch));
    readColumn(viewOf(rows), stride, fields[index], type, attributes.get(name)!);
  }
  const { scale, offset } = schema;
  return {
    schema,
    count,
    points: { count, positions: new Float64Array(), attributes },
    places: { bytes: rows, stride, isWide: positionType === 'f64', scale, offset },
    causes: causesOfRows(rows, plan),
    rows,
    notes,
  };
}

/** Reads the attributes in `names`. Without names, a node has all, and a raw scan only its rows. */
export async function readPart(
  part: Part,
  names: readonly string[] | undefined,
  signal: AbortSignal,
  scratch: Scratch,
): Promise<PartPoints> {
  if ('plan' in part) return readRows(part.plan, part.range, names ?? [], { signal, scratch });
  const schema = schemaOfPart(part);
  const needed = names && [...names, ...attributesForCauses(schema)];
  const points = await readEditedNode(part.tree, part.node, part, needed, signal);
  const { count } = points;
  const { buffer, byteOffset } = await placed(points.positions, part.placement);
  const stride = 3 * Float64Array.BYTES_PER_ELEMENT;
  const bytes = new Uint8Array(buffer, byteOffset, count * stride);
  return {
    schema,
    count,
    points,
    places: { bytes, stride, isWide: true, scale: [1, 1, 1], offset: [0, 0, 0] },
    causes: causesOf(points, schema),
  };
}
