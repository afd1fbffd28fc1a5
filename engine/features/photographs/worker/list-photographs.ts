/** Lists photographs that come without points: those of a table of poses, or of an E57 file. */
import { inParallel } from '../../../../scheduler/in-parallel.ts';
import type { TaskContext } from '../../../../scheduler/messages.ts';
import { boxOfPositions } from '../../../base/box.ts';
import { ScanError } from '../../../base/scan-error.ts';
import type { ScanLocation } from '../../../crs/georeference.ts';
import { NO_ADDRESS } from '../../../formats/node-page.ts';
import { floatSchema } from '../../../formats/schema.ts';
import type { Pose, Schema } from '../../../formats/schema.ts';
import type { ScanStatement } from '../../../formats/statement.ts';
import { statedTree } from '../../../formats/worker/stated-scan.ts';
import type { SourceRef } from '../../../io/byte-source.ts';
import { referredSource } from '../../../io/file-set.ts';
import type { FileSet } from '../../../io/file-set.ts';
import { pathOfReference } from '../../../io/model-references.ts';
import { openSource, readWhole } from '../../../io/open-source.ts';
import { MAX_TABLE_BYTES } from '../../../io/pose-tables.ts';
import { photographsOfPlan } from '../../../reading/photograph-refs.ts';
import type { PhotographRef } from '../../../reading/photograph-refs.ts';
import { openTasks } from '../../../reading/worker/open-tasks.ts';
import { imageHeaderOf } from './image-header.ts';
import { parsePoseTable } from './pose-table.ts';

export interface Listing {
  readonly photographs: readonly PhotographRef[];
  readonly warnings: readonly string[];
}

/** A JPEG's size may follow its thumbnails and its colour profile. */
const HEADER_BYTES = [64 << 10, 16 << 20];
const READS_AT_ONCE = 6;
const MOST_WARNINGS = 5;

async function panoramaOf(
  table: string,
  file: SourceRef,
  { path, pose }: { path: string; pose: Pose },
  signal: AbortSignal,
): Promise<PhotographRef> {
  const source = await openSource(file, signal);
  const headerIn = async (byteLength: number): Promise<{ width: number; height: number }> =>
    imageHeaderOf(await source.read(0, byteLength, { signal }));
  const { width, height } = await headerIn(HEADER_BYTES[0]).catch(() => headerIn(HEADER_BYTES[1]));
  if (height > width / 2 + 1) throw new Error('is no panorama, as it is not twice as wide as high');
  const pixel = (2 * Math.PI) / width;
  return {
    name: path.replace(/.*[\\/]/, ''),
    pose,
    camera: { projection: 'spherical', width, height, pixelWidth: pixel, pixelHeight: pixel },
    image: { at: 0, byteLength: source.size },
    container: { name: table, file },
  };
}

async function listPanoramas(
  table: SourceRef,
  sourceOf: (path: string) => SourceRef,
  signal: AbortSignal,
): Promise<Listing> {
  const text = new TextDecoder().decode(await readWhole(table, MAX_TABLE_BYTES, signal));
  const { rows, warnings } = parsePoseTable(table.name, text);
  const found = rows.map((): PhotographRef[] => []);
  await inParallel(rows.length, READS_AT_ONCE, async (index) => {
    const { path } = rows[index];
    try {
      const file = sourceOf(pathOfReference('', path));
      found[index].push(await panoramaOf(table.name, file, rows[index], signal));
    } catch (error) {
      signal.throwIfAborted();
      const cause =
        error instanceof ScanError ? `is missing, as ${error.reason}` : (error as Error).message;
      warnings.push(`${path} ${cause}`);
    }
  });
  const photographs = found.flat();
  if (photographs.length === 0)
    throw new ScanError(table.name, `none of its panoramas can be shown: ${warnings.at(-1)}`);
  const more = warnings.splice(MOST_WARNINGS).length;
  return {
    photographs,
    warnings: more > 0 ? [...warnings, `${more} more are left out`] : warnings,
  };
}

/** For a table whose images lie beside it. */
export const listTable = (
  { source }: { source: SourceRef },
  { signal }: TaskContext,
): Promise<Listing> => listPanoramas(source, (path) => referredSource(source, path), signal);

async function listingOf(
  files: FileSet,
  context: TaskContext,
): Promise<Listing & { schema: Schema }> {
  const { name, others, missing } = files;
  const source = { kind: 'blob', name, blob: files.file } as const;
  if (files.format === 'e57-images') {
    const plan = (await openTasks.inspect({ source, options: {} }, context)).plan!;
    return { ...plan, photographs: photographsOfPlan(plan) };
  }
  function sourceOf(path: string): SourceRef {
    if (others.has(path)) return { kind: 'blob', name: path, blob: others.get(path)! };
    throw new ScanError(path, missing.get(path) ?? 'it was not read');
  }
  return { ...(await listPanoramas(source, sourceOf, context.signal)), schema: floatSchema([]) };
}

/** The user's statement of the system, the unit and the up axis applies as it does to a scan. */
export async function listFiles(
  { files, statement }: { files: FileSet; statement: ScanStatement },
  context: TaskContext,
): Promise<Listing & { location: ScanLocation }> {
  const { photographs, warnings, schema } = await listingOf(files, context);
  const bounds = boxOfPositions(photographs.flatMap(({ pose }) => pose.translation));
  const empty = { name: files.name, points: 0, ranges: [], rootPage: NO_ADDRESS };
  const tree = {
    ...empty,
    schema: { ...schema, attributes: [] },
    bounds,
    focus: bounds,
    photographs,
  };
  const projection = (!schema.crs && files.projection) || undefined;
  const { info } = await statedTree(
    { format: '', detail: null, info: tree },
    statement,
    projection,
  );
  const location = { ...info.schema, focus: info.focus };
  return { photographs: info.photographs as PhotographRef[], warnings, location };
}
