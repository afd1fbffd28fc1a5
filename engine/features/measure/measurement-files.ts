/** Measurements as CSV, GeoJSON and DXF, in true coordinates. */
import type { Vec3 } from '../../base/box.ts';
import { csvText } from '../../base/csv-text.ts';
import { describeCrs } from '../../crs/describe-crs.ts';
import { earthSystemOf } from '../../crs/earth-system.ts';
import { toLonLat } from '../../crs/georeference.ts';
import type { SceneFrame } from '../../crs/georeference.ts';
import { dxfText } from '../../formats/writing/dxf.ts';
import { unitOfFrame } from '../../frame/scene-unit.ts';
import { areaVectorOf, isOutline } from './figures.ts';
import type { Measurement } from './measurement.ts';

type UnitOf = (measurement: Measurement) => string;

const FIGURES = ['length', 'horizontal', 'vertical', 'area', 'planArea', 'degrees', 'cut', 'fill'];

/** Drops the noise of binary fractions, and nothing that a scan can hold. */
const tidy = (value: number): number => Number(value.toFixed(9 - Number(Math.abs(value) > 1e5)));

function figuresIn({ figures, volume }: Measurement): Record<string, number> {
  const all = { ...figures, ...(volume && { cut: volume.cut, fill: volume.fill }) };
  return Object.fromEntries(Object.entries(all).map(([name, value]) => [name, tidy(value)]));
}

const positionsOf = ({ points }: Measurement): Vec3[] =>
  points.map(({ position }) => position.map(tidy) as Vec3);

const csvCell = (value: string | number | undefined): string =>
  typeof value === 'string' ? csvText(value) : String(value ?? '');

/** One row a point. A measurement's figures are on its first row, so that columns can be summed. */
function csvOf(measurements: readonly Measurement[], _frame: SceneFrame, unitOf: UnitOf): string {
  const rows = measurements.flatMap((measurement) => {
    const { id, name, kind } = measurement;
    const [figures, symbol] = [figuresIn(measurement), unitOf(measurement)];
    return positionsOf(measurement).map((position, index) => [
      ...[id, name, kind, index + 1, ...position, symbol],
      ...FIGURES.map((figure) => (index === 0 ? figures[figure] : undefined)),
    ]);
  });
  const header = ['id', 'name', 'kind', 'point', 'x', 'y', 'z', 'unit', ...FIGURES];
  const text = [header, ...rows].map((row) => `${row.map(csvCell).join()}\r\n`).join('');
  // Excel reads UTF-8 only after a byte order mark.
  return /\P{ASCII}/u.test(text) ? `\ufeff${text}` : text;
}

function geometryOf(measurement: Measurement, place: (position: Vec3) => number[]): object {
  const line = positionsOf(measurement).map(place);
  if (measurement.kind === 'point') return { type: 'Point', coordinates: line[0] };
  if (!isOutline(measurement.kind)) return { type: 'LineString', coordinates: line };
  // RFC 7946 wants an outer ring closed and anticlockwise.
  const ring = [...line, line[0]];
  const clockwise = areaVectorOf(line.map(([x, y]) => [x, y, 0]))[2] < 0;
  return { type: 'Polygon', coordinates: [clockwise ? ring.reverse() : ring] };
}

async function geoJsonOf(
  measurements: readonly Measurement[],
  frame: SceneFrame,
  unitOf: UnitOf,
): Promise<string> {
  const [locate, system] = await Promise.all([toLonLat(frame), earthSystemOf(frame.crs)]);
  const located =
    locate &&
    measurements.flatMap(positionsOf).every((own) => locate(...own).every(Number.isFinite));
  function place(position: Vec3): number[] {
    if (!located) return position;
    const height = system?.geocentric ? [] : [tidy(position[2] * (frame.metresPerUnit ?? 1))];
    return [...locate(...position), ...height];
  }
  const features = measurements.map((own) => ({
    type: 'Feature',
    id: own.id,
    properties: { name: own.name, kind: own.kind, unit: unitOf(own), ...figuresIn(own) },
    geometry: geometryOf(own, place),
  }));
  const note = located
    ? `Longitude and latitude in WGS 84, converted from ${describeCrs(frame.crs)}.`
    : `The scan's own x, y and z, not longitude and latitude. Coordinate system: ${describeCrs(frame.crs)}.`;
  // In the 2008 edition of GeoJSON, a null system means that none may be assumed.
  const unknown = located ? {} : { crs: null };
  return `${JSON.stringify({ type: 'FeatureCollection', note, ...unknown, features }, null, 1)}\n`;
}

type Groups = (string | number)[];

function dxfEntities(measurement: Measurement, textHeight: number): Groups {
  const start = (type: string): Groups => [0, type, 8, measurement.kind.toUpperCase()];
  const at = ([x, y, z]: Vec3): Groups => [10, x, 20, y, 30, z];
  const line = positionsOf(measurement);
  const label = [...start('TEXT'), ...at(line[0]), 40, textHeight, 1, dxfText(measurement.name)];
  if (measurement.kind === 'point') return [...start('POINT'), ...at(line[0]), ...label];
  const [SPATIAL, CLOSED, SPATIAL_VERTEX] = [8, 1, 32];
  const flags = SPATIAL + (isOutline(measurement.kind) ? CLOSED : 0);
  return [
    ...[...start('POLYLINE'), 66, 1, ...at([0, 0, 0]), 70, flags],
    ...line.flatMap((point) => [...start('VERTEX'), ...at(point), 70, SPATIAL_VERTEX]),
    ...start('SEQEND'),
    ...label,
  ];
}

/** Release 12, which every CAD program reads and which needs no tables. */
function dxfOf(measurements: readonly Measurement[], frame: SceneFrame, unitOf: UnitOf): string {
  const { symbol, dxfCode } = unitOfFrame(frame);
  const unitCode = measurements.every((own) => unitOf(own) === symbol) ? dxfCode : 0;
  const longest = Math.max(0, ...measurements.map(({ figures }) => figures.length ?? 0));
  const textHeight = Number((longest / 50).toPrecision(2)) || 0.25;
  const section = (name: string, body: Groups): Groups => [
    0,
    'SECTION',
    2,
    name,
    ...body,
    0,
    'ENDSEC',
  ];
  const header = [9, '$ACADVER', 1, 'AC1009', 9, '$INSUNITS', 70, unitCode];
  const entities = measurements.flatMap((own) => dxfEntities(own, textHeight));
  return [...section('HEADER', header), ...section('ENTITIES', entities), 0, 'EOF', ''].join(
    '\r\n',
  );
}

export type MeasurementFormat = 'csv' | 'geojson' | 'dxf';

const FORMATS = {
  csv: { type: 'text/csv', write: csvOf },
  geojson: { type: 'application/geo+json', write: geoJsonOf },
  dxf: { type: 'image/vnd.dxf', write: dxfOf },
};

export async function measurementFile(
  format: MeasurementFormat,
  measurements: readonly Measurement[],
  frame: SceneFrame = {},
  unitOf: UnitOf = () => unitOfFrame(frame).symbol,
): Promise<Blob> {
  if (!Object.hasOwn(FORMATS, format)) {
    throw new TypeError('Measurements are exported as "csv", "geojson" or "dxf".');
  }
  const { type, write } = FORMATS[format];
  return new Blob([await write(measurements, frame, unitOf)], { type });
}
