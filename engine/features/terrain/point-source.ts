/** What a terrain job reads: raw scans and trees that share one coordinate system. */
import type { TaskPool } from '../../../scheduler/task-pool.ts';
import type { Vec3 } from '../../base/box.ts';
import { ScanError } from '../../base/scan-error.ts';
import { axisWeightsOf } from '../../crs/axis-weights.ts';
import type { Crs } from '../../crs/crs.ts';
import { isGeographic, metresPerHeight } from '../../crs/units.ts';
import type { ScanPlan } from '../../formats/scan-format.ts';
import type { Schema } from '../../formats/schema.ts';
import { EVERYWHERE } from '../../points/region.ts';
import { sharing } from '../../reading/part-job.ts';
import type { PartJob } from '../../reading/part-job.ts';
import { inOrder, queryRegion } from '../../reading/region-query.ts';
import type { QueryTree } from '../../reading/region-query.ts';
import type { BinnedPart } from './worker/bin-points.ts';
import type { Part } from './worker/part-points.ts';

export type Member = ScanPlan | QueryTree;

export const schemaOfMember = (member: Member): Schema =>
  'schema' in member ? member.schema : member.ref.info.schema;

/** What states the coordinates that the points are read in. */
export type Coordinates = Pick<Schema, 'crs' | 'metresPerUnit' | 'axisWeights'>;

export interface TerrainJob {
  readonly pool: TaskPool;
  /** For messages. */
  readonly name: string;
  readonly members: readonly Member[];
  readonly coordinates: Coordinates;
  /** A folder of this job's own, which is made when it is first needed. */
  readonly spillFolder: string;
  /** The side of a tile of work, in cells: a multiple of 256. It changes no result. */
  readonly tileCells?: number;
  readonly signal?: AbortSignal;
  warn(message: string): void;
  /** Hears of each part whenever it is binned. */
  onBinned?(member: number, part: Part, binned: BinnedPart): void;
}

/** Takes a fraction from 0 to 1. */
export type Report = (fraction: number) => void;

export const stageOf =
  (report: Report, from: number, to: number): Report =>
  (fraction) =>
    report(from + (to - from) * fraction);

/** The length of a unit of x, y and z. A scan that states none is taken to be in metres. */
export function metresOf({ name, coordinates }: TerrainJob): Vec3 {
  const { crs, metresPerUnit = 1, axisWeights } = coordinates;
  if (crs?.geocentric) {
    const reason =
      'its coordinates are geocentric, so z is no height; reproject it to a map system first';
    throw new ScanError(name, reason, 'unsupported');
  }
  if (isGeographic(crs)) return axisWeights ?? axisWeightsOf(crs)!;
  const stated: Crs = { ...crs, metresPerUnit: crs?.metresPerUnit ?? metresPerUnit };
  return [stated.metresPerUnit!, stated.metresPerUnit!, metresPerHeight(stated)];
}

/** Runs a task on every part, and collects the results in the order of the files. */
export async function forEachPart<Result>(
  { pool, members, signal }: TerrainJob,
  { run, collect, onProgress }: PartJob<Part, Result>,
): Promise<void> {
  for (const [index, member] of members.entries()) {
    const report = stageOf(onProgress, index / members.length, (index + 1) / members.length);
    if ('schema' in member) {
      const options = sharing({ rank: 'build', signal }, 'plan');
      const read = (range: number): Promise<Result> => run({ plan: member, range }, options, index);
      await inOrder(pool, member.rangeCount, read, async (result, range) => {
        await collect(result, index);
        report((range + 1) / member.rangeCount);
      });
    } else {
      await queryRegion(pool, [member], EVERYWHERE, {
        run: (part, options) => run(part, options, index),
        collect: (result: Result) => collect(result, index),
        onProgress: report,
        signal,
      });
    }
  }
}
