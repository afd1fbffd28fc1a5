/** An Esri shapefile, with the labels in its dBASE table. */
import { parseDbf, parseShp } from 'shpjs';
import { viewOf } from '../../../io/byte-source.ts';
import { bytesOfBlob } from '../../../io/file-set.ts';
import type { FileSet } from '../../../io/file-set.ts';
import { addGeoJson } from './geojson.ts';
import { PathCollector } from './path-collector.ts';
import type { ReadDrawing } from './path-collector.ts';

const FILE_CODE = 9994;
const HEADER_BYTES = 100;
const TYPE_OFFSET = 32;
const MULTIPATCH = 31;
/** The last digit of the types of polygons and of polylines, whose records are alike. */
const [POLYGON, POLYLINE] = [5, 3];

function geometriesOf(bytes: Uint8Array, collector: PathCollector): unknown[] {
  const view = viewOf(bytes);
  if (bytes.length < HEADER_BYTES || view.getInt32(0) !== FILE_CODE)
    throw new Error('it is not a shapefile');
  const type = view.getInt32(TYPE_OFFSET, true);
  if (type === MULTIPATCH) throw new Error('it holds multipatches, which are not read');
  // The parser drops rings that it cannot assign to a polygon, so they are read as lines.
  if (type % 10 === POLYGON) view.setInt32(TYPE_OFFSET, type - POLYGON + POLYLINE, true);
  if (2 * view.getUint32(24) > bytes.length)
    collector.warn('the file is cut short, so its last shapes are missing');
  // The parser would go round for ever on a record whose length is negative.
  for (let at = HEADER_BYTES; at + 8 <= bytes.length; at += 8 + 2 * view.getInt32(at + 4))
    if (view.getInt32(at + 4) << 1 < 0 || view.getInt32(at + 4) < 0)
      throw new Error('a record of the shapefile has an impossible length');
  try {
    return parseShp(bytes);
  } catch (error) {
    throw new Error('a record of the shapefile is damaged', { cause: error });
  }
}

function isUtf8(bytes: Uint8Array): boolean {
  try {
    return typeof new TextDecoder('utf-8', { fatal: true }).decode(bytes) === 'string';
  } catch {
    return false;
  }
}

function rowsOf(table: Uint8Array, codePage: string | undefined): unknown[] {
  const view = viewOf(table);
  const [headerBytes, rowBytes] = [view.getUint16(8, true), view.getUint16(10, true)];
  const whole = Math.max(0, Math.floor((table.length - headerBytes) / Math.max(1, rowBytes)));
  view.setUint32(4, Math.min(whole, view.getUint32(4, true)), true);
  return parseDbf(table, codePage ?? (isUtf8(table.subarray(headerBytes)) ? 'utf-8' : 'latin1'));
}

export async function readShapefile(bytes: Uint8Array, files: FileSet): Promise<ReadDrawing> {
  const collector = new PathCollector();
  const geometries = geometriesOf(bytes, collector);
  const beside = <Value>(all: ReadonlyMap<string, Value>, pattern: RegExp): Value | undefined =>
    [...all].find(([path]) => pattern.test(path))?.[1];
  const table = beside(files.others, /\.dbf$/i);
  let rows: unknown[] = [];
  try {
    if (table)
      rows = rowsOf(await bytesOfBlob(table), await beside(files.others, /\.cpg$/i)?.text());
  } catch {
    // The count of rows then says that the table is damaged.
  }
  if (rows.length < geometries.length) {
    const cause = table ? 'it is damaged or cut short' : beside(files.missing, /\.dbf$/i);
    collector.warn(`labels are missing, because its .dbf table could not be read: ${cause}`);
  }
  geometries.forEach((geometry, index) => {
    const feature = { type: 'Feature', geometry, properties: rows[index] };
    addGeoJson(collector, feature, { group: files.name });
  });
  return { collector };
}
