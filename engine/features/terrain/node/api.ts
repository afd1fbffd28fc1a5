/** Ground, rasters and contours from files. See `docs/terrain.md`. */
import { extname, join } from 'node:path';
import { ScanError } from '../../../base/scan-error.ts';
import { describeLeftOut } from '../../../formats/unmeasured.ts';
import { refuseToOverwrite } from '../../../io/node/atomic-output.ts';
import { filesOfInputs } from '../../../io/node/tile-lists.ts';
import type { JobOptions } from '../../../reading/node/job.ts';
import { runJob } from '../../../workers/node/run-job.ts';
import { exportFormatOf, withOutputFiles, writeFile } from '../../export/node/api.ts';
import type { GroundSettings } from '../classing.ts';
import { findGround } from '../find-ground.ts';
import { CONTOUR_FORMATS } from '../model/contour-formats.ts';
import { stageOf } from '../point-source.ts';
import type { Report, TerrainJob } from '../point-source.ts';
import type { GroundCount } from '../worker/classify-points.ts';
import { writeContours } from '../write-contours.ts';
import type { ContourResult, ContourSettings } from '../write-contours.ts';
import { writeGrid } from '../write-grid.ts';
import type { GridResult, GridSettings } from '../write-grid.ts';
import { classifiedInput } from './classified-input.ts';
import { withTerrainJob } from './open-input.ts';

export * from './sections.ts';
export { SURFACES } from '../model/surfaces.ts';
export type { Surface } from '../model/surfaces.ts';
export type { ContourResult, GridResult, GroundCount };

export interface GroundOptions extends JobOptions, GroundSettings {}
export interface GridOptions extends JobOptions, GridSettings {}
export interface ContourOptions extends JobOptions, ContourSettings {}

type OutputFiles = Parameters<Parameters<typeof withOutputFiles>[3]>[0];

function wrongEnding(output: string, endings: readonly string[]): ScanError {
  const list = `.${endings.slice(0, -1).join(', .')} or .${endings.at(-1)}`;
  return new ScanError(output, `the output must end in ${list}`, 'unsupported');
}

const endingOf = (output: string): string => extname(output).slice(1).toLowerCase();

function writeFrom<T>(
  input: string,
  output: string,
  options: JobOptions,
  work: (terrain: TerrainJob, files: OutputFiles, report: Report) => Promise<T>,
): Promise<T> {
  return runJob(input, options, async (job) => {
    const inputFiles = await filesOfInputs([input]);
    refuseToOverwrite(output, inputFiles);
    return withOutputFiles(output, inputFiles, job.signal, (files) =>
      withTerrainJob(job, input, { output, folder: files.folder }, (terrain, report) =>
        work(terrain, files, report),
      ),
    );
  });
}

/** Writes a scan's points in their order, with class 2 for the ground and nothing else changed. */
export async function classifyGround(
  input: string,
  output: string,
  options: GroundOptions = {},
): Promise<GroundCount> {
  const format = exportFormatOf(output);
  return writeFrom(input, output, options, async (job, files, report) => {
    const { model, leftOut } = await findGround(job, stageOf(report, 0, 0.6));
    if (leftOut) job.warn(`${describeLeftOut(leftOut)} played no part, and kept their class`);
    const classified = classifiedInput(job, model, options);
    const settings = {
      format,
      signal: job.signal,
      spillFolder: join(files.folder, 'spill'),
      onProgress: stageOf(report, 0.6, 1),
      onWarning: job.warn,
    };
    await files.write(output, (own) => writeFile(job.pool, classified.input, own, settings));
    return classified.count();
  });
}

/** Writes a surface of a scan as a GeoTIFF. */
export async function exportGrid(
  input: string,
  output: string,
  options: GridOptions = {},
): Promise<GridResult> {
  const endings = ['tif', 'tiff'];
  if (!endings.includes(endingOf(output))) throw wrongEnding(output, endings);
  return writeFrom(input, output, options, (job, files, report) =>
    files.write(output, (own) => writeGrid(job, own, options, report)),
  );
}

/** Writes the contours of a scan's ground, in the format that the output's name ends in. */
export async function exportContours(
  input: string,
  output: string,
  options: ContourOptions = {},
): Promise<ContourResult> {
  const format = CONTOUR_FORMATS.find((own) => own === endingOf(output));
  if (!format) throw wrongEnding(output, CONTOUR_FORMATS);
  const stem = output.slice(0, -format.length);
  return writeFrom(input, output, options, (job, { write }, report) =>
    write(output, (own) => {
      const target = { format, output: own };
      if (format !== 'shp') return writeContours(job, target, options, report);
      return write(`${stem}shx`, (shx) =>
        write(`${stem}dbf`, (dbf) =>
          write(`${stem}prj`, (prj) =>
            writeContours(job, { ...target, sidecars: { shx, dbf, prj } }, options, report),
          ),
        ),
      );
    }),
  );
}
