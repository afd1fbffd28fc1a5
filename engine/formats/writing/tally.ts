/** Counts what a header must say of the points after it. */
import { boxOfPositions, emptyBox, perAxis, union } from '../../base/box.ts';
import type { Box } from '../../base/box.ts';
import { viewOf } from '../../io/byte-source.ts';
import { numbersOf } from '../columns.ts';
import type { Points } from '../columns.ts';
import { pointsOfRecords } from '../records.ts';
import type { RecordShape } from '../records.ts';
import type { Tally } from './writer.ts';

const MOST_RETURNS = 15;

export const NO_POINTS: Tally = { count: 0, box: emptyBox(), returns: [] };

export const addTallies = (a: Tally, b: Tally): Tally => ({
  count: a.count + b.count,
  box: union(a.box, b.box),
  returns: Array.from(
    { length: MOST_RETURNS },
    (_, index) => (a.returns[index] ?? 0) + (b.returns[index] ?? 0),
  ),
});

export function tallyOfPoints({ count, positions, attributes }: Points): Tally {
  const returns = new Array<number>(MOST_RETURNS).fill(0);
  const numbers = numbersOf(attributes.get('returnNumber') ?? new Uint8Array());
  for (let i = 0; i < numbers.length; i++) {
    if (numbers[i] >= 1 && numbers[i] <= MOST_RETURNS) returns[(numbers[i] | 0) - 1]++;
  }
  return { count, box: boxOfPositions(positions), returns };
}

/** Reads LAS records where they lie. Any other rows are split into columns first. */
export function tallyOfRows(rows: Uint8Array, shape: RecordShape): Tally {
  const { schema, layout } = shape;
  const field = layout.fields[schema.attributes.findIndex(({ name }) => name === 'returnNumber')];
  if (layout.positionType !== 'i32' || !field?.bitCount || rows.length === 0) {
    return tallyOfPoints(pointsOfRecords(rows, shape, ['returnNumber']));
  }
  const view = viewOf(rows);
  const { stride } = layout;
  const { byteOffset, bitOffset = 0 } = field;
  const mask = (1 << field.bitCount) - 1;
  const counts = new Int32Array(256);
  let [west, south, bottom] = [0, 4, 8].map((at) => view.getInt32(at, true));
  let [east, north, top] = [west, south, bottom];
  for (let at = 0; at < rows.length; at += stride) {
    const x = view.getInt32(at, true);
    const y = view.getInt32(at + 4, true);
    const z = view.getInt32(at + 8, true);
    if (x < west) west = x;
    if (x > east) east = x;
    if (y < south) south = y;
    if (y > north) north = y;
    if (z < bottom) bottom = z;
    if (z > top) top = z;
    counts[(rows[at + byteOffset] >> bitOffset) & mask]++;
  }
  const least = [west, south, bottom];
  const greatest = [east, north, top];
  const box: Box = boxOfPositions(
    [least, greatest].flatMap((end) =>
      perAxis((axis) => end[axis] * schema.scale[axis] + schema.offset[axis]),
    ),
  );
  return { count: rows.length / stride, box, returns: [...counts.subarray(1, MOST_RETURNS + 1)] };
}
