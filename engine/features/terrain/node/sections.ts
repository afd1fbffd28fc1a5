/** Floor plans and cross-sections from files, as DXF. See `docs/sections.md`. */
import { ScanError } from '../../../base/scan-error.ts';
import { treesOfInputs } from '../../../building/node/input-trees.ts';
import { isGeographic } from '../../../crs/units.ts';
import type { Schema } from '../../../formats/schema.ts';
import { unitOfFrame } from '../../../frame/scene-unit.ts';
import { filesOfInputs } from '../../../io/node/tile-lists.ts';
import type { Filter } from '../../../points/edits/filters.ts';
import { haveDifferentSystems } from '../../../reading/node/input-scans.ts';
import type { JobOptions } from '../../../reading/node/job.ts';
import type { UnmeasuredOptions } from '../../../reading/node/unmeasured-warnings.ts';
import { bareTree } from '../../../reading/region-query.ts';
import { runJob } from '../../../workers/node/run-job.ts';
import { withOutputFiles } from '../../export/node/api.ts';
import { crossSectionCuts, floorPlanCuts } from '../model/cut.ts';
import type { CrossSectionSettings, Cut, CutSettings, FloorPlanSettings } from '../model/cut.ts';
import { writeSections } from '../write-sections.ts';
import type { SectionResult } from '../write-sections.ts';

export type { CrossSectionSettings, CutSettings, FloorPlanSettings, SectionResult };

/** Which points are cut. */
export interface SectionOptions extends JobOptions, UnmeasuredOptions {
  /** Only the points of these classes, such as `[2]` for the ground. */
  readonly classes?: readonly number[];
}

function filtersOf(classes: SectionOptions['classes']): Filter[] {
  if (classes === undefined) return [];
  const all = Array.from({ length: 256 }, (_, value) => value);
  if (!Array.isArray(classes) || classes.length === 0 || !classes.every((own) => all.includes(own)))
    throw new TypeError('"classes" must list whole numbers from 0 to 255');
  const except = all.filter((value) => !classes.includes(value));
  return [{ attribute: 'classification', min: 0, max: 255, except }];
}

function faultOf(schemas: readonly Schema[], needsClasses: boolean): string | undefined {
  if (haveDifferentSystems(schemas))
    return 'its scans state different coordinate systems; export them to one system first';
  if (schemas.some(({ crs }) => crs?.geocentric || isGeographic(crs)))
    return 'its x and y are not lengths on a map; convert it with export --to-crs first';
  const hasClasses = ({ attributes }: Schema): boolean =>
    attributes.some(({ name }) => name === 'classification');
  return needsClasses && !schemas.every(hasClasses)
    ? 'it has no classes to choose from'
    : undefined;
}

async function writeCuts(
  input: string,
  output: string,
  options: SectionOptions,
  cutsIn: (metresPerUnit?: number) => Cut[],
): Promise<SectionResult> {
  if (!/\.dxf$/i.test(output))
    throw new ScanError(output, 'the output must end in .dxf', 'unsupported');
  // A wrong setting is refused before the scan is built.
  cutsIn();
  const filters = filtersOf(options.classes);
  return runJob(input, options, async (job) => {
    const { pool, signal } = job;
    return withOutputFiles(output, await filesOfInputs([input]), signal, (files) =>
      files.write(output, async (file) => {
        const [{ name, refs, close }] = await treesOfInputs(job, [input], files.folder);
        const schemas = refs.map(({ info }) => info.schema);
        const fault = faultOf(schemas, filters.length > 0);
        if (fault) throw new ScanError(name, fault, 'unsupported');
        const { crs, metresPerUnit = crs?.metresPerUnit } =
          schemas.find((own) => own.crs) ?? schemas[0];
        const trees = refs.map((ref) => {
          const tree = bareTree(pool, ref);
          const editsAndFilters = { ...tree.editsAndFilters, filters };
          return { ...tree, name, editsAndFilters, includeUnmeasured: options.includeUnmeasured };
        });
        const unitCode = unitOfFrame({ crs, metresPerUnit }).dxfCode;
        const onWarning = (message: string): void => job.warn(name, message);
        const result = await job.step('cutting', (onProgress) =>
          writeSections(
            { pool, name, trees, unitCode, signal, onProgress, onWarning },
            cutsIn(metresPerUnit),
            file,
          ),
        );
        await close();
        return result;
      }),
    );
  });
}

/** Writes a level cut through a scan as points and traced lines. */
export const exportFloorPlan = (
  input: string,
  output: string,
  options: FloorPlanSettings & SectionOptions,
): Promise<SectionResult> =>
  writeCuts(input, output, options, (unit) => floorPlanCuts(options, unit));

/** Writes upright cuts at an interval along a line, as points and traced lines. */
export const exportCrossSections = (
  input: string,
  output: string,
  options: CrossSectionSettings & SectionOptions,
): Promise<SectionResult> =>
  writeCuts(input, output, options, (unit) => crossSectionCuts(options, unit));
