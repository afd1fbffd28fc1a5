/** Volumes within the polygons of a file. See `docs/batch-jobs.md`. */
import { tmpdir } from 'node:os';
import type { Vec3 } from '../../../base/box.ts';
import type { Vec2 } from '../../../base/outline.ts';
import { ScanError } from '../../../base/scan-error.ts';
import { treesOfInputs } from '../../../building/node/input-trees.ts';
import { placeInputs } from '../../../building/node/placed-trees.ts';
import { projectorOf } from '../../../crs/reprojection.ts';
import type { LeftOut } from '../../../formats/unmeasured.ts';
import { withTemporaryFolder } from '../../../io/node/temporary-folder.ts';
import type { Region } from '../../../points/region.ts';
import type { Job, JobOptions } from '../../../reading/node/job.ts';
import { warnOfLeftOut } from '../../../reading/node/unmeasured-warnings.ts';
import type { UnmeasuredOptions } from '../../../reading/node/unmeasured-warnings.ts';
import { runJob } from '../../../workers/node/run-job.ts';
import { readPolygonFile, regionOfPolygons } from '../../export/node/api.ts';
import type { PolygonFile } from '../../export/node/api.ts';
import { cutAndFill, sumsWithin } from '../cut-and-fill.ts';
import type { VolumeJob } from '../cut-and-fill.ts';
import { checkedBase, measurementOf } from '../measurement.ts';
import type { Volume, VolumeBase } from '../measurement.ts';

export type { LeftOut, Volume, VolumeBase };

/** Where to measure, and from what base. */
export interface MeasureVolumesOptions extends JobOptions, UnmeasuredOptions {
  /** The path of a GeoJSON or WKT file. Each of its polygons is measured. */
  readonly polygon: string;
  /** A height is in the scan's own coordinates. Default: `'fitted'`. */
  readonly base?: VolumeBase;
}

/** One volume for each polygon, in the file's order. */
export interface VolumeReport {
  readonly volumes: readonly (Volume & { readonly planArea: number })[];
  /** Of lengths; null if the scan states none. */
  readonly unit: string | null;
}

/** Half the sides of the squares that are tried around a corner, as shares of the outline's length. */
const CORNER_REACHES = [0.001, 0.004, 0.016];

const outlinesIn = (region: Region): (readonly Vec2[])[] =>
  region.kind === 'prism'
    ? [region.outline]
    : 'regions' in region
      ? region.regions.flatMap(outlinesIn)
      : [];

/** The mean height of the points around a corner. */
async function heightAt(job: VolumeJob, [x, y]: Vec3, length: number): Promise<number | undefined> {
  for (const reach of CORNER_REACHES.map((share) => share * length)) {
    const square = [
      [-1, -1],
      [1, -1],
      [1, 1],
      [-1, 1],
    ].map(([east, north]): Vec3 => [x + east * reach, y + north * reach, 0]);
    const { all, points } = await sumsWithin(job, square, 0);
    if (points > 0) return all.sums.reduce((sum, own) => sum + own) / points;
  }
  return undefined;
}

async function volumesOf(
  job: Job,
  input: string,
  polygons: PolygonFile,
  { base = 'fitted', includeUnmeasured }: MeasureVolumesOptions,
  folder: string,
): Promise<VolumeReport> {
  const opened = await treesOfInputs(job, [input], folder);
  const { subjects, unit = null } = await placeInputs(job, opened, true);
  const [{ name, trees, stretch }] = subjects;
  const { reprojection } = trees[0].placement;
  const projector = reprojection && (await projectorOf(reprojection));
  function placed([x, y]: Vec2): Vec3 {
    const position = Float64Array.of(x, y, typeof base === 'number' ? base : 0);
    projector?.forward(position);
    return [position[0], position[1], position[2]];
  }
  const scan = { name, crs: trees[0].ref.info.schema.crs };
  const own = trees.map((tree) => ({ ...tree, includeUnmeasured }));
  const reading = { pool: job.pool, treesIn: async () => own };
  const volumes: VolumeReport['volumes'][number][] = [];
  for (const ring of outlinesIn(await regionOfPolygons(polygons, scan, job.warn))) {
    const label = `polygon ${volumes.length + 1}`;
    const corners = (`${ring[0]}` === `${ring.at(-1)}` ? ring.slice(0, -1) : ring).map(placed);
    const outline = { kind: 'volume', name: label, points: corners, stretch } as const;
    const { horizontal = 0 } = measurementOf(1, outline).figures;
    for (const corner of typeof base === 'number' ? [] : corners) {
      const height = await heightAt(reading, corner, horizontal);
      if (height === undefined)
        throw new ScanError(
          name,
          `no point lies near a corner of ${label}, so it has no base; give the base as a height`,
          'empty',
        );
      corner[2] = height;
    }
    const measurement = measurementOf(1, {
      ...outline,
      base: typeof base === 'number' ? corners[0][2] : base,
    });
    const volume = await job.step(label, (onProgress) =>
      cutAndFill({ ...reading, onProgress }, measurement),
    );
    warnOfLeftOut(job, name, volume.leftOut, label);
    volumes.push({ ...volume, planArea: measurement.figures.planArea! });
  }
  await opened[0].close();
  return { volumes, unit };
}

/** Measures what lies above and below a base within each polygon, from every point. */
export async function measureVolumes(
  input: string,
  options: MeasureVolumesOptions,
): Promise<VolumeReport> {
  if (typeof options?.polygon !== 'string')
    throw new TypeError('"polygon" must be the path of a file');
  checkedBase(options.base);
  const polygons = await readPolygonFile(options.polygon);
  if (polygons.polygons.some((rings) => rings.length > 1))
    throw new ScanError(
      polygons.name,
      'a polygon has a hole, which a volume cannot have',
      'unsupported',
    );
  return runJob(input, options, (job) => {
    const place = {
      parent: tmpdir(),
      stem: 'stillpoint-volume',
      name: tmpdir(),
      signal: job.signal,
    };
    return withTemporaryFolder(place, (folder) => volumesOf(job, input, polygons, options, folder));
  });
}
