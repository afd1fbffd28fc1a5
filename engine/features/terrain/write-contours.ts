/** Streams the contours of a job's ground into a file. */
import { emptyBox, union } from '../../base/box.ts';
import { ScanError } from '../../base/scan-error.ts';
import { identifyCrs } from '../../crs/identify-crs.ts';
import { isGeographic } from '../../crs/units.ts';
import { wktOfCrs } from '../../crs/write-wkt.ts';
import { inOrder } from '../../reading/region-query.ts';
import { DXF_END, dxfStart } from '../../formats/writing/dxf.ts';
import { unitOfFrame } from '../../frame/scene-unit.ts';
import { AppendedFile } from '../../io/appended-file.ts';
import type { FileOutput } from '../../io/appended-file.ts';
import { optionsFor, tilesOf } from './binned-cells.ts';
import { ContourJoiner } from './contour-joiner.ts';
import { bytesOfText, DXF_COLOURS, GEOJSON_END } from './model/contour-formats.ts';
import { geoJsonStart, shapeHeader, tableHeader } from './model/contour-formats.ts';
import type { ContourFormat } from './model/contour-formats.ts';
import { metresOf, stageOf } from './point-source.ts';
import type { Report, TerrainJob } from './point-source.ts';
import { checkLength, groundCells, planCells, roundLength } from './terrain-cells.ts';
import type { CellSettings } from './terrain-cells.ts';
import type { ContourLine, EncodedContours } from './worker/encode-contours.ts';

export interface ContourSettings extends CellSettings {
  /** Between two lines, in the unit of the heights. Default: about half a metre. */
  readonly interval?: number;
  /** Rounds corners, and drops rings around a single cell. Default: true. */
  readonly smooth?: boolean;
}

export interface ContourResult {
  readonly lines: number;
  readonly interval: number;
}

export interface ContourTarget {
  readonly format: ContourFormat;
  readonly output: FileOutput;
  /** The other files of a shapefile. */
  readonly sidecars?: Record<'shx' | 'dbf' | 'prj', FileOutput>;
}

interface ContourFile {
  add(encoded: EncodedContours): Promise<unknown>;
  finish(lines: number): Promise<unknown>;
}

const BATCH_NUMBERS = 1 << 17;
/** The x and y of five vertices. */
const SINGLE_CELL_RING = 10;
const MAX_SHAPEFILE_BYTES = 2 ** 31;

async function openTextFile(output: FileOutput, start: string, end: string): Promise<ContourFile> {
  const file = new AppendedFile(output);
  await file.append(bytesOfText(start));
  return { add: ({ bytes }) => file.append(bytes), finish: () => file.append(bytesOfText(end)) };
}

async function openShapefile(name: string, target: ContourTarget, wkt = ''): Promise<ContourFile> {
  const { shx, dbf, prj } = target.sidecars!;
  const [shapes, index, table] = [target.output, shx, dbf].map((own) => new AppendedFile(own));
  let box = emptyBox();
  for (const file of [shapes, index]) await file.append(shapeHeader(0, box));
  await table.append(tableHeader(0));
  await new AppendedFile(prj).append(bytesOfText(wkt));
  return {
    async add({ bytes, shapes: own }) {
      let offset = await shapes.append(bytes);
      if (shapes.byteLength >= MAX_SHAPEFILE_BYTES) {
        throw new ScanError(
          name,
          'its contours exceed the 2 GB of a shapefile; write GeoJSON',
          'unsupported',
        );
      }
      const entries = new DataView(new ArrayBuffer(8 * own!.lengths.length));
      for (const [at, length] of own!.lengths.entries()) {
        entries.setInt32(8 * at, offset / 2);
        entries.setInt32(8 * at + 4, (length - 8) / 2);
        offset += length;
      }
      await index.append(new Uint8Array(entries.buffer));
      await table.append(own!.table);
      box = union(box, own!.box);
    },
    async finish(lines) {
      for (const file of [shapes, index])
        await file.replaceHeader(shapeHeader(file.byteLength, box));
      await table.append(Uint8Array.of(0x1a));
      await table.replaceHeader(tableHeader(lines));
    },
  };
}

async function openFile(job: TerrainJob, target: ContourTarget): Promise<ContourFile> {
  if (target.format === 'dxf') {
    const { crs, metresPerUnit = crs?.metresPerUnit } = job.coordinates;
    const { dxfCode } = unitOfFrame({
      crs,
      metresPerUnit: isGeographic(crs) ? undefined : metresPerUnit,
    });
    return openTextFile(target.output, dxfStart(DXF_COLOURS, dxfCode), DXF_END);
  }
  const crs = job.coordinates.crs && (await identifyCrs(job.coordinates.crs));
  const wkt = crs && (await wktOfCrs(crs));
  if (!wkt) job.warn('it has no known coordinate system, so the contours have none');
  if (target.format === 'shp') return openShapefile(job.name, target, wkt);
  const system = crs?.epsg ? `urn:ogc:def:crs:EPSG::${crs.epsg}` : wkt;
  return openTextFile(target.output, geoJsonStart(system), GEOJSON_END);
}

const numbersIn = ({ pieces }: ContourLine): number =>
  pieces.reduce((sum, { length }) => sum + length - 2, 2);

function batchesOf(lines: readonly ContourLine[]): ContourLine[][] {
  const batches: ContourLine[][] = [];
  let numbers = Infinity;
  for (const line of lines) {
    if (numbers > BATCH_NUMBERS) [batches[batches.length], numbers] = [[], 0];
    batches.at(-1)!.push(line);
    numbers += numbersIn(line);
  }
  return batches;
}

export async function writeContours(
  job: TerrainJob,
  target: ContourTarget,
  settings: ContourSettings,
  report: Report,
): Promise<ContourResult> {
  const { pool, signal } = job;
  checkLength('interval', settings.interval);
  const { interval = roundLength(0.5, metresOf(job)[2]), smooth = true } = settings;
  const plan = planCells(job, settings);
  const { size, gapCells } = plan;
  const file = await openFile(job, target);
  const { blocks } = await groundCells(job, plan, stageOf(report, 0, 0.5));
  const tiles = tilesOf(job, blocks, plan.margin);
  const joiner = new ContourJoiner();
  let count = 0;

  function writeFinished(): Promise<void> {
    const isNoise = (line: ContourLine): boolean =>
      smooth && line.isRing && numbersIn(line) <= SINGLE_CELL_RING;
    const batches = batchesOf(joiner.takeFinished().filter((line) => !isNoise(line))).map(
      (lines) => {
        const first = (count += lines.length) - lines.length;
        return { lines, first, format: target.format, size, interval, smooth };
      },
    );
    return inOrder(
      pool,
      batches.length,
      (index) => pool.run('terrain.encodeContours', batches[index], { rank: 'build', signal }),
      async (encoded) => void (await file.add(encoded)),
    );
  }

  await inOrder(
    pool,
    tiles.length,
    (at) =>
      pool.run(
        'terrain.traceTile',
        { tile: tiles[at], gapCells, interval },
        optionsFor(job, tiles[at]),
      ),
    async (pieces, at) => {
      for (const piece of pieces) joiner.add(piece);
      joiner.finishBelow(tiles.at(at + 1)?.rect.bottom ?? Infinity);
      await writeFinished();
      report(0.5 + (0.5 * (at + 1)) / tiles.length);
    },
  );
  await file.finish(count);
  if (count === 0)
    job.warn(`its ground crosses no multiple of ${interval}, so there are no contours`);
  return { lines: count, interval };
}
