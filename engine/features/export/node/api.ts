/** Writes the points of some inputs as one file, or as tiles. See `docs/export.md`. */
import { join } from 'node:path';
import type { TaskPool } from '../../../../scheduler/task-pool.ts';
import type { Box } from '../../../base/box.ts';
import { failInFile, ScanError } from '../../../base/scan-error.ts';
import { EXPORT_FORMATS, formatOfName } from '../../../formats/writing/writers.ts';
import type { ExportFormat } from '../../../formats/writing/writers.ts';
import { refuseToOverwrite } from '../../../io/node/atomic-output.ts';
import { sourceOf } from '../../../io/node/inputs.ts';
import { filesOfInputs } from '../../../io/node/tile-lists.ts';
import { checkedBox } from '../../../points/box-region.ts';
import { EVERYWHERE } from '../../../points/region.ts';
import { allScansOfInput } from '../../../reading/node/input-scans.ts';
import type { OpenScan } from '../../../reading/node/input-scans.ts';
import type { Job, JobOptions } from '../../../reading/node/job.ts';
import type { QueryTree } from '../../../reading/region-query.ts';
import { listOfInputs, runJob } from '../../../workers/node/run-job.ts';
import { treesInput } from '../export-inputs.ts';
import type { ExportInput } from '../input-contract.ts';
import type { ExportSettings } from '../output-contract.ts';
import { writeFile } from '../write-file.ts';
import { writeTiles } from '../write-tiles.ts';
import { mergedInput } from './merged-input.ts';
import { withOutputFiles } from './output-files.ts';
import type { OutputFiles } from './output-files.ts';
import { readPolygonFile } from './polygon-file.ts';

export { isNodeOf } from './merged-input.ts';
export { regionOfPolygons } from './polygon-file.ts';
export type { PolygonFile } from './polygon-file.ts';
export { readPolygonFile, treesInput, withOutputFiles, writeFile };
export type { ExportInput };

export interface ExportScanOptions extends JobOptions {
  /** Only the points in this box, its faces included. It is in each scan's own coordinates. */
  readonly box?: Box;
  /** The path of a GeoJSON or WKT file. Only the points in its polygons are written. */
  readonly polygon?: string;
  /** Converts the points to this system: `EPSG:25832`, WKT or a PROJ string. */
  readonly toCrs?: string;
  /** Writes square tiles of this size, in the output's unit, each named after its corner. */
  readonly tileSize?: number;
}

export interface ExportScanResult {
  readonly points: number;
  /** Present with `tileSize`: the files that were written. */
  readonly tiles?: readonly { readonly file: string; readonly points: number }[];
}

/** Refuses a name that ends in no format's extension. */
export function exportFormatOf(output: string): ExportFormat {
  const format = formatOfName(output);
  if (format) return format;
  const endings = EXPORT_FORMATS.map((own) => `.${own}`);
  const reason = `the output must end in ${endings.slice(0, -1).join(', ')} or ${endings.at(-1)}`;
  throw new ScanError(output, reason, 'unsupported');
}

function checkOptions({ polygon, toCrs, tileSize }: ExportScanOptions): void {
  for (const [name, value] of Object.entries({ polygon, toCrs })) {
    if (value !== undefined && typeof value !== 'string')
      throw new TypeError(`"${name}" must be text`);
  }
  if (tileSize !== undefined && !(Number.isFinite(tileSize) && tileSize > 0)) {
    throw new TypeError('"tileSize" must be a number above 0');
  }
}

async function writeFiles(
  pool: TaskPool,
  input: ExportInput,
  files: OutputFiles,
  { output, tileSize, ...given }: ExportSettings & { output: string; tileSize?: number },
): Promise<ExportScanResult> {
  const settings = { ...given, spillFolder: join(files.folder, 'spill') };
  if (tileSize === undefined) {
    const { points } = await files.write(output, (own) => writeFile(pool, input, own, settings));
    return { points };
  }
  const tiles: { file: string; points: number }[] = [];
  const stem = output.slice(0, -settings.format.length - 1);
  const { points } = await writeTiles(pool, input, {
    ...settings,
    name: output,
    tileSize,
    async withOutput([x, y], write) {
      const file = `${stem}_${x}_${y}${output.slice(stem.length)}`;
      const result = await files.write(file, write);
      tiles.push({ file, points: result.points });
      return result;
    },
  });
  return { points, tiles };
}

/** Writes trees where their placements put them. `inputs` are the files that must not be overwritten. */
export function exportTrees(
  job: Job,
  trees: readonly QueryTree[],
  { crs, heightScale = 1 }: Pick<ExportInput, 'crs' | 'heightScale'>,
  output: string,
  inputs: readonly string[],
): Promise<{ points: number }> {
  const format = exportFormatOf(output);
  const input = { ...treesInput(job.pool, trees, EVERYWHERE), crs, heightScale, altered: true };
  const onWarning = (warning: string): void => job.warn(output, warning);
  return withOutputFiles(output, inputs, job.signal, (files) =>
    job.step(output, (onProgress) =>
      writeFiles(job.pool, input, files, { output, format, onProgress, onWarning }),
    ),
  );
}

/** Writes the points of one input or several, in the format that the output's name ends in. */
export async function exportScan(
  inputs: string | readonly string[],
  output: string,
  options: ExportScanOptions = {},
): Promise<ExportScanResult> {
  const list = listOfInputs(inputs);
  const format = exportFormatOf(output);
  checkOptions(options);
  const { polygon, toCrs, tileSize } = options;
  const box = checkedBox(options.box);
  const polygons = polygon === undefined ? undefined : await readPolygonFile(polygon);

  return runJob(list.length > 1 ? output : list[0], options, async (job) => {
    const { pool, signal, warn } = job;
    const name = list.length > 1 ? output : sourceOf(list[0]).name;
    const inputFiles = [...(await filesOfInputs(list)), ...(polygon ? [polygon] : [])];
    if (tileSize === undefined) refuseToOverwrite(output, inputFiles);
    return withOutputFiles(output, inputFiles, signal, async (files) => {
      const scans: OpenScan[] = [];
      for (const input of list) scans.push(...(await allScansOfInput(job, input, files.folder)));
      const { input, close } = await mergedInput(job, scans, {
        name,
        output,
        box,
        polygons,
        toCrs,
      });
      const onWarning = (warning: string): void => warn(output, warning);
      const result = await job
        .step(name, (onProgress) =>
          writeFiles(pool, input, files, { output, tileSize, format, onProgress, onWarning }),
        )
        .catch(failInFile(name));
      await close();
      const cut = polygons ? 'polygon' : box && 'box';
      if (result.points === 0)
        warn(name, cut ? `no point lies in the ${cut}` : 'the file has no points');
      return result;
    });
  });
}
