/** Has an export written in another coordinate system than that of its scans. */
import { failInFile, ScanError } from '../../base/scan-error.ts';
import { isOnEarth } from '../../crs/crs-text.ts';
import type { Crs } from '../../crs/crs.ts';
import { nameOfCrs } from '../../crs/describe-crs.ts';
import { datumWarning, earthSystemOf } from '../../crs/earth-system.ts';
import type { EarthSystem } from '../../crs/earth-system.ts';
import { identifyCrs } from '../../crs/identify-crs.ts';
import { parseCrs } from '../../crs/parse-crs.ts';
import { isGeographic, metresPerHeight } from '../../crs/units.ts';
import { floatSchema } from '../../formats/schema.ts';
import type { Schema } from '../../formats/schema.ts';
import type { ExportInput, ExportSource } from './input-contract.ts';

/** Of a degree, this many decimals are a tenth of a millimetre. */
const DEGREE_DECIMALS = 9;
const [FEWEST_DECIMALS, MOST_DECIMALS] = [3, 6];
/** For a scan on no grid, or on one of degrees. */
const USUAL_DECIMALS = 4;

/** Millimetres, or as many decimals as the scan's own grid has. */
function decimalsFor({ step, crs }: Schema): number {
  if (step === 0 || isGeographic(crs)) return USUAL_DECIMALS;
  const own = Math.ceil(-Math.log10(step) - 1e-6);
  return Math.min(MOST_DECIMALS, Math.max(FEWEST_DECIMALS, own));
}

const areSameSystem = (a: Crs, b: Crs): boolean =>
  a.epsg === undefined ? a.wkt === b.wkt && a.proj4 === b.proj4 : a.epsg === b.epsg;

function warningsOn(source: ExportSource, from: EarthSystem, to: EarthSystem): string[] {
  const doubt = datumWarning(from, to, "the new system's");
  const warnings = doubt ? [`${source.name}: ${doubt}`] : [];
  if (from.geocentric !== to.geocentric) {
    warnings.push('heights are taken to be above the ellipsoid');
  }
  return warnings;
}

async function convertedSource(
  source: ExportSource,
  stated: Crs | undefined,
  { crs: target, earth }: { crs: Crs; earth: EarthSystem },
): Promise<{ source: ExportSource; warnings: string[] }> {
  const { name, schema } = source;
  const own = await earthSystemOf(stated);
  if (!stated || !own) {
    const cause =
      stated && isOnEarth(stated)
        ? 'its coordinate system is unknown'
        : 'it states no coordinate system';
    const reason = `${cause}, so it cannot be converted to ${nameOfCrs(target)}; state the one that it is in`;
    throw new ScanError(name, reason, 'unsupported');
  }
  const crs = await identifyCrs(stated);
  if (crs.verticalEpsg && target.verticalEpsg && crs.verticalEpsg !== target.verticalEpsg) {
    const reason = `its heights are in EPSG:${crs.verticalEpsg}, and cannot be converted to EPSG:${target.verticalEpsg}; give the horizontal system alone`;
    throw new ScanError(name, reason, 'unsupported');
  }
  const heightScale = metresPerHeight(crs) / metresPerHeight(target);
  const systems = areSameSystem(crs, target) ? undefined : { from: crs, to: target };
  const warnings = systems ? warningsOn(source, own, earth) : [];
  if (crs.verticalEpsg && !target.verticalEpsg) {
    warnings.push(
      `the heights stay above the datum of EPSG:${crs.verticalEpsg}, which the file does not state`,
    );
  }
  if (!systems && heightScale === 1) return { source, warnings };

  const decimals = decimalsFor(schema);
  const inPlan = isGeographic(target) ? DEGREE_DECIMALS : decimals;
  const conversion: ExportSource['conversion'] = {
    reprojection: { systems, heightScale },
    decimals: [inPlan, inPlan, decimals],
    refusal: { file: name, reason: `some of its points lie outside ${nameOfCrs(target)}` },
  };
  const converted = { ...schema, ...floatSchema(schema.attributes), crs: target };
  return { source: { ...source, schema: converted, conversion }, warnings };
}

/** The input is cut in its own coordinates, and converted afterwards. */
export async function convertedInput(input: ExportInput, toCrs: string): Promise<ExportInput> {
  const name = input.sources.length === 1 ? input.sources[0].name : 'the export';
  const crs = await parseCrs(toCrs).catch(failInFile(name));
  const earth = await earthSystemOf(crs);
  if (!earth) {
    throw new ScanError(name, `points cannot be converted to ${nameOfCrs(crs)}`, 'unsupported');
  }
  const results = [];
  for (const source of input.sources) {
    // With a `heightScale`, the points come in the coordinates of a scene.
    const stated = input.heightScale === undefined ? source.schema.crs : input.crs;
    results.push(await convertedSource(source, stated, { crs, earth }));
  }
  const sources = results.map(({ source }) => source);
  return {
    ...input,
    sources,
    crs,
    altered: input.altered || sources.some(({ conversion }) => conversion),
    warnings: [...(input.warnings ?? []), ...results.flatMap(({ warnings }) => warnings)],
  };
}
