/** Reads a drawing of any format, and applies what is stated about its coordinates. */
import { boxOfPositions } from '../../../base/box.ts';
import type { Box } from '../../../base/box.ts';
import { failInFile, ScanError } from '../../../base/scan-error.ts';
import type { Crs } from '../../../crs/crs.ts';
import { changedPoint } from '../../../formats/axis-change.ts';
import type { ScanStatement } from '../../../formats/statement.ts';
import { resolveStatement } from '../../../formats/worker/stated-scan.ts';
import { bytesOfBlob } from '../../../io/file-set.ts';
import type { FileSet } from '../../../io/file-set.ts';
import type { Paths } from '../model/paths.ts';
import type { ReadDrawing } from './path-collector.ts';

/** A file is parsed whole, and takes several times its size meanwhile. */
export const MAX_FILE_BYTES = 256 << 20;

export interface DrawingFile {
  readonly paths: Paths;
  readonly focus: Box;
  readonly crs?: Crs;
  /** What the file's header says, if it has no system. */
  readonly metresPerUnit?: number;
  /** It is GeoJSON that names no system, and whose numbers can be longitudes and latitudes. */
  readonly mayBeDegrees: boolean;
  readonly warnings: readonly string[];
}

async function parse(files: FileSet): Promise<ReadDrawing> {
  if (files.file.size > MAX_FILE_BYTES) {
    const reason = `a drawing can have at most ${MAX_FILE_BYTES >> 20} MB; cut it to the site first`;
    throw new ScanError(files.name, reason, 'unsupported');
  }
  const bytes = await bytesOfBlob(files.file);
  if (files.format === 'dxf') return (await import('./dxf/dxf.ts')).readDxf(bytes);
  if (files.format === 'shp') return (await import('./shapefile.ts')).readShapefile(bytes, files);
  return (await import('./geojson.ts')).readGeoJson(bytes, files.name);
}

async function read(files: FileSet, statement: ScanStatement): Promise<DrawingFile> {
  const { collector, crs: own, metresPerUnit } = await parse(files);
  const paths = collector.finish();
  const { positions } = paths;
  if (positions.length === 0) {
    const reason = ['it has no lines, points or texts', ...collector.warnings].join('; ');
    throw new ScanError(files.name, reason, 'empty');
  }
  const stated = { crs: files.projection || undefined, ...statement };
  const { crs = own, change } = await resolveStatement({ crs: own }, stated);
  for (let at = 0; at < positions.length; at += 3)
    positions.set(changedPoint(positions.subarray(at, at + 3), change), at);
  const focus = boxOfPositions(positions);
  const fitsDegrees = [focus.min, focus.max].every(
    ([x, y]) => Math.abs(x) <= 180 && Math.abs(y) <= 90,
  );
  return {
    paths,
    focus,
    crs,
    metresPerUnit: crs ? undefined : metresPerUnit,
    mayBeDegrees: !crs && files.format === 'geojson' && fitsDegrees,
    warnings: collector.warnings,
  };
}

export const readDrawing = (files: FileSet, statement: ScanStatement): Promise<DrawingFile> =>
  read(files, statement).catch(failInFile(files.name));
