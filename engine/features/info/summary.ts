/** Exact figures of a scan, computed from its points. */
import { mapInParallel } from '../../../scheduler/in-parallel.ts';
import type { TaskPool } from '../../../scheduler/task-pool.ts';
import { AXES, perAxis } from '../../base/box.ts';
import type { Vec3 } from '../../base/box.ts';
import type { RangeNotes } from '../../formats/range-notes.ts';
import { addLeftOut } from '../../formats/unmeasured.ts';
import type { LeftOut } from '../../formats/unmeasured.ts';
import { queryNodes } from '../../points/hierarchy.ts';
import { hierarchyOf } from '../../reading/hierarchy-of.ts';
import type { Inspection } from '../../reading/worker/open-tasks.ts';
import { mergeTallies } from './model/tallies.ts';
import type { Tallies, Tally } from './model/tallies.ts';

export interface Summary {
  points: number;
  min: Vec3 | null;
  max: Vec3 | null;
  mean: Vec3 | null;
  /** Of the measurements. The flags and the class, which say what is one, are of all points. */
  attributes: Record<string, Omit<Tally, 'count'>>;
  /** The points that `attributes` leaves out. Absent if there is none. */
  leftOut?: LeftOut;
  /** For each attribute, how many of the other points' values are no-data or invalid. */
  missingValues?: Record<string, number>;
  /** The heights that mean "no data". */
  noDataHeights?: number[];
}

/** One for each range or node. The notes of a raw scan's ranges are added to `notes`. */
export async function tallyScan(
  pool: TaskPool,
  { plan, trees = [] }: Inspection,
  onProgress: (fraction: number) => void,
  notes: RangeNotes[] = [],
  includeUnmeasured = false,
): Promise<Tallies[]> {
  const jobs: (() => Promise<Tallies>)[] = [];
  for (let range = 0; plan && range < plan.rangeCount; range++) {
    const input = { plan, range, includeUnmeasured };
    jobs.push(() => pool.run('info.tallyRange', input, { rank: 'build', shared: ['plan'] }));
  }
  for (const tree of trees) {
    const hierarchy = hierarchyOf(pool, tree);
    for (const index of await queryNodes(hierarchy, () => true)) {
      const input = { tree, node: hierarchy.record(index), includeUnmeasured };
      jobs.push(() => pool.run('info.tallyNode', input, { rank: 'build', shared: ['tree'] }));
    }
  }

  // Merged in the jobs' order, so that the last digits of a mean do not depend on timing.
  let done = 0;
  const parts = await mapInParallel(jobs, 2 * pool.workers + 1, (job) =>
    job().finally(() => onProgress(++done / jobs.length)),
  );
  for (const part of parts) if (part.notes) notes.push(part.notes);
  return parts;
}

/** The parts may be of several scans. */
export function summaryOfTallies(parts: readonly Tallies[]): Summary {
  const axes: Tally[] = [];
  const attributes = new Map<string, Tally>();
  const missing = new Map<string, number>();
  for (const part of parts) {
    for (const [name, count] of part.missingValues)
      missing.set(name, (missing.get(name) ?? 0) + count);
    for (const axis of AXES) axes[axis] = mergeTallies(axes[axis], part.positions[axis]);
    for (const [name, own] of part.attributes)
      attributes.set(name, mergeTallies(attributes.get(name), own));
  }

  const points = axes[0]?.count ?? 0;
  const figure = (key: keyof Tally): Vec3 | null =>
    points > 0 ? perAxis((axis) => axes[axis][key]) : null;
  const figures = [...attributes].map(([name, { min, max, mean }]) => [name, { min, max, mean }]);
  const [min, max, mean] = [figure('min'), figure('max'), figure('mean')];
  const leftOut = parts.map((part) => part.leftOut).reduce(addLeftOut, undefined);
  const heights = [...new Set(parts.flatMap((part) => [...part.noDataHeights]))];
  return {
    ...{ points, min, max, mean, attributes: Object.fromEntries(figures) },
    ...(leftOut && { leftOut }),
    ...(missing.size > 0 && { missingValues: Object.fromEntries(missing) }),
    ...(heights.length > 0 && { noDataHeights: heights }),
  };
}
