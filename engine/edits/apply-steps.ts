/** Applies edits to points as they leave their immutable blocks. Runs in workers. */
import { NORMAL_NAMES } from '../formats/attribute-names.ts';
import { boxOfPositions } from '../formats/box.ts';
import { filterPoints } from '../formats/columns.ts';
import type { Column, NumberColumn, Points } from '../formats/columns.ts';
import type { Schema } from '../formats/schema.ts';
import { motionOf } from './edit-log.ts';
import type { Target, TreeStep } from './edit-log.ts';
import { filterTest } from './filters.ts';
import { movePoints, positionsIn } from './motion.ts';
import { coverOf, markPoints } from './volume.ts';

/** The attributes that `applySteps` needs in order to decide, or to turn those in `names`. */
export function attributesForSteps(steps: readonly TreeStep[], names: readonly string[]): string[] {
  const filters = steps.flatMap((step) => (step.kind === 'place' ? [] : step.filters));
  const turning = steps.length > 0 && names.some((name) => NORMAL_NAMES.includes(name));
  return [...filters.map((filter) => filter.attribute), ...(turning ? NORMAL_NAMES : [])];
}

function turnNormals(points: Points, m: readonly number[], marks?: Uint8Array): void {
  const [xs, ys, zs] = NORMAL_NAMES.map((name) => points.attributes.get(name) as NumberColumn);
  if (!xs || !ys || !zs || typeof xs[0] !== 'number') return;
  const whole = !(xs instanceof Float32Array || xs instanceof Float64Array);
  const store = whole ? Math.round : Number;
  for (let i = 0; i < points.count; i++) {
    if (marks && !marks[i]) continue;
    const [x, y, z] = [xs[i], ys[i], zs[i]];
    xs[i] = store(m[0] * x + m[4] * y + m[8] * z);
    ys[i] = store(m[1] * x + m[5] * y + m[9] * z);
    zs[i] = store(m[2] * x + m[6] * y + m[10] * z);
  }
}

function classify(column: Column, schema: Schema, value: number, marks: Uint8Array): void {
  const attribute = schema.attributes.find(({ name }) => name === 'classification');
  const stored = Math.round((value - (attribute?.offset ?? 0)) / (attribute?.scale ?? 1));
  const own = typeof column[0] === 'bigint' ? BigInt(stored) : stored;
  for (let i = 0; i < marks.length; i++) if (marks[i]) column[i] = own;
}

/** Changes `points`, and returns those that are left. See `prepareSteps`. */
export function applySteps(points: Points, schema: Schema, steps: readonly TreeStep[]): Points {
  if (steps.length === 0 || points.count === 0) return points;
  // Deleted points stay until the end, so that every step's marks count the same points.
  const gone = new Uint8Array(points.count);
  const moves = new Map<string | undefined, Uint8Array>();
  let highlighted: Uint8Array | undefined;

  function marksOf({ volume, filters }: Target): Uint8Array {
    const positions = positionsIn(volume.space, points.positions);
    const cover = coverOf(volume, boxOfPositions(positions), 'partly');
    const marks = markPoints(cover, positions, moves.get(volume.moved));
    for (const filter of filters) {
      const passes = filterTest(points, schema, filter);
      for (let i = 0; passes && i < marks.length; i++) if (marks[i] && !passes(i)) marks[i] = 0;
    }
    return marks;
  }

  for (const step of steps) {
    if (step.kind === 'place') {
      movePoints(points.positions, step);
      turnNormals(points, step.matrix);
      continue;
    }
    const marks = marksOf(step);
    if (step.kind === 'move') {
      movePoints(points.positions, motionOf(step), marks);
      turnNormals(points, step.matrix, marks);
      moves.set(step.id, marks);
    } else if (step.kind === 'classify') {
      const column = points.attributes.get('classification');
      if (column) classify(column, schema, step.classification, marks);
    } else if (step.kind === 'highlight') {
      highlighted = highlighted?.map((own, index) => own | marks[index]) ?? marks;
    } else {
      const kept = Number(step.kind === 'keep');
      for (let i = 0; i < gone.length; i++) gone[i] |= marks[i] ^ kept;
    }
  }
  return filterPoints({ ...points, highlighted }, (index) => gone[index] === 0);
}
