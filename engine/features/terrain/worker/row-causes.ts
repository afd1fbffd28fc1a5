/** Finds the points of a raw scan that are not measurements, in one pass over its rows if it can. */
import { mayHoldNoDataHeight } from '../../../formats/no-data-heights.ts';
import { pointsOfRecords } from '../../../formats/records.ts';
import type { RecordShape } from '../../../formats/records.ts';
import { attributesForCauses, causesOf, flagCausesOf } from '../../../formats/unmeasured.ts';
import { viewOf } from '../../../io/byte-source.ts';

interface ByteTable {
  readonly byteOffset: number;
  /** The cause that each value of that byte gives. */
  readonly causes: Uint8Array;
}

const NO_TABLE: ByteTable = { byteOffset: 0, causes: new Uint8Array(256) };

function tableOf({ schema, layout }: RecordShape, name: string): ByteTable | undefined {
  const index = schema.attributes.findIndex((own) => own.name === name);
  if (schema.attributes[index].type !== 'u8') return undefined;
  const { byteOffset, bitOffset = 0, bitCount = 8 } = layout.fields[index];
  const values = NO_TABLE.causes.map((_, byte) => (byte >> bitOffset) & ((1 << bitCount) - 1));
  const attributes = new Map([[name, values]]);
  const points = { count: values.length, positions: new Float64Array(), attributes };
  return { byteOffset, causes: flagCausesOf(points, schema, undefined) ?? NO_TABLE.causes };
}

/** Fills `out`, and returns the least and the greatest stored height, and whether it set a cause. */
function lookUp(
  rows: Uint8Array,
  stride: number,
  { byteOffset: firstByte, causes: first }: ByteTable,
  { byteOffset: secondByte, causes: second }: ByteTable,
  out: Uint8Array,
): number[] {
  const view = viewOf(rows);
  let least = view.getInt32(8, true);
  let greatest = least;
  let any = 0;
  for (let i = 0, at = 0; i < out.length; i++, at += stride) {
    const z = view.getInt32(at + 8, true);
    if (z < least) least = z;
    if (z > greatest) greatest = z;
    any |= out[i] = first[rows[at + firstByte]] || second[rows[at + secondByte]];
  }
  return [least, greatest, any];
}

/** As `causesOf` gives them. */
export function causesOfRows(rows: Uint8Array, shape: RecordShape): Uint8Array | undefined {
  const { schema, layout } = shape;
  // A withheld point counts as that, whatever its class.
  const isClass = (name: string): number => Number(name === 'classification');
  const names = attributesForCauses(schema).sort((a, b) => isClass(a) - isClass(b));
  const tables = names.map((name) => tableOf(shape, name));
  const hasTables = tables.length <= 2 && tables.every(Boolean);
  if (rows.length > 0 && layout.positionType === 'i32' && hasTables) {
    const causes = new Uint8Array(rows.length / layout.stride);
    const [first = NO_TABLE, second = NO_TABLE] = tables;
    const [least, greatest, any] = lookUp(rows, layout.stride, first, second, causes);
    const ends = [least, greatest].map((z) => z * schema.scale[2] + schema.offset[2]);
    const [low, high] = [Math.min(...ends), Math.max(...ends)];
    if (!mayHoldNoDataHeight({ min: [0, 0, low], max: [0, 0, high] }))
      return any ? causes : undefined;
  }
  return causesOf(pointsOfRecords(rows, shape, names), schema);
}
