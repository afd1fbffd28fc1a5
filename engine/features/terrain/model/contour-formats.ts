/** What comes before and after the lines in each format of contours. */
import type { Box } from '../../../base/box.ts';

export const CONTOUR_FORMATS = ['dxf', 'geojson', 'shp'] as const;
export type ContourFormat = (typeof CONTOUR_FORMATS)[number];

export const DXF_LAYERS = { minor: 'CONTOURS', major: 'CONTOURS_MAJOR', labels: 'CONTOUR_LABELS' };
export const DXF_COLOURS = {
  [DXF_LAYERS.minor]: 8,
  [DXF_LAYERS.major]: 30,
  [DXF_LAYERS.labels]: 7,
};
export const SHAPE_HEADER_BYTES = 100;
export const POLYLINE_Z = 13;
/** The name, width and decimals of each number in a shapefile's table. */
export const TABLE_FIELDS = [
  ['elevation', 19, 6],
  ['major', 1, 0],
] as const;

export const bytesOfText = (text: string): Uint8Array => new TextEncoder().encode(text);

/** `system` is a URN or WKT. GDAL and QGIS read the member, which the 2008 specification defines. */
export function geoJsonStart(system: string | undefined): string {
  const crs = system ? { type: 'name', properties: { name: system } } : null;
  return `{"type":"FeatureCollection","crs":${JSON.stringify(crs)},"features":[`;
}

export const GEOJSON_END = '\n]}\n';

/** Of a `.shp` or `.shx` file of this length. */
export function shapeHeader(byteLength: number, { min, max }: Box): Uint8Array {
  const view = new DataView(new ArrayBuffer(SHAPE_HEADER_BYTES));
  view.setInt32(0, 9994);
  view.setInt32(24, byteLength / 2);
  view.setInt32(28, 1000, true);
  view.setInt32(32, POLYLINE_Z, true);
  [min[0], min[1], max[0], max[1], min[2], max[2]].forEach((value, at) =>
    view.setFloat64(36 + 8 * at, Number.isFinite(value) ? value : 0, true),
  );
  return new Uint8Array(view.buffer);
}

/** Of a dBASE III table. */
export function tableHeader(rows: number): Uint8Array {
  const bytes = new Uint8Array(33 + 32 * TABLE_FIELDS.length);
  const view = new DataView(bytes.buffer);
  const today = new Date();
  bytes.set([3, today.getFullYear() - 1900, today.getMonth() + 1, today.getDate()]);
  view.setUint32(4, rows, true);
  view.setUint16(8, bytes.length, true);
  view.setUint16(10, 1 + TABLE_FIELDS.reduce((sum, [, width]) => sum + width, 0), true);
  TABLE_FIELDS.forEach(([name, width, decimals], at) => {
    bytes.set(bytesOfText(`${name.padEnd(11, '\0')}N`), 32 * (at + 1));
    bytes.set([width, decimals], 32 * (at + 1) + 16);
  });
  bytes[bytes.length - 1] = 0x0d;
  return bytes;
}
