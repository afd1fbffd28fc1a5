/** Reduces the points of a slice to one record for each square of its plane. */
import { cross } from '../../../base/vectors.ts';
import type { Cut } from '../model/cut.ts';

/** The sums of u and v and the count of a cell's points; then u, v and the depth of one of them. */
export const Field = { SUM_U: 0, SUM_V: 1, COUNT: 2, U: 3, V: 4, DEPTH: 5 } as const;
export const RECORD_NUMBERS = 6;

/** One record for each point. */
export function recordsInPlane(positions: Float64Array, { plane }: Cut): Float64Array {
  const { origin, right, up } = plane;
  const normal = cross(right, up);
  const records = new Float64Array((positions.length / 3) * RECORD_NUMBERS);
  for (let at = 0, to = 0; at < positions.length; at += 3, to += RECORD_NUMBERS) {
    const x = positions[at] - origin[0];
    const y = positions[at + 1] - origin[1];
    const z = positions[at + 2] - origin[2];
    records[to + Field.U] = records[to + Field.SUM_U] = x * right[0] + y * right[1] + z * right[2];
    records[to + Field.V] = records[to + Field.SUM_V] = x * up[0] + y * up[1] + z * up[2];
    records[to + Field.COUNT] = 1;
    records[to + Field.DEPTH] = Math.abs(x * normal[0] + y * normal[1] + z * normal[2]);
  }
  return records;
}

/** Joins the records of each cell, which keeps the point nearest to the plane. Sorted by place. */
export function mergeRecords(records: Float64Array, cell: number): Float64Array {
  const count = records.length / RECORD_NUMBERS;
  const [columns, rows] = [Field.U, Field.V].map((field) =>
    Float64Array.from({ length: count }, (_, i) =>
      Math.floor(records[RECORD_NUMBERS * i + field] / cell),
    ),
  );
  const byCell = (a: number, b: number): number => columns[a] - columns[b] || rows[a] - rows[b];
  const by = (field: number, a: number, b: number): number =>
    records[RECORD_NUMBERS * a + field] - records[RECORD_NUMBERS * b + field];
  const order = Array.from({ length: count }, (_, i) => i).sort(
    (a, b) => byCell(a, b) || by(Field.DEPTH, a, b) || by(Field.U, a, b) || by(Field.V, a, b),
  );
  const merged = new Float64Array(records.length);
  let to = -RECORD_NUMBERS;
  order.forEach((own, at) => {
    const isFirst = at === 0 || byCell(order[at - 1], own) !== 0;
    if (isFirst) to += RECORD_NUMBERS;
    for (let field = 0; field < (isFirst ? RECORD_NUMBERS : Field.U); field++)
      merged[to + field] += records[RECORD_NUMBERS * own + field];
  });
  return merged.slice(0, to + RECORD_NUMBERS);
}

/** The mean u and v of each record. */
export function meansOf(records: Float64Array): Float64Array {
  return Float64Array.from({ length: (2 * records.length) / RECORD_NUMBERS }, (_, at) => {
    const record = RECORD_NUMBERS * (at >> 1);
    return records[record + Field.SUM_U + (at & 1)] / records[record + Field.COUNT];
  });
}
