/** GeoJSON, which is also the form that shapefiles are parsed into. */
import type { Vec3 } from '../../../base/box.ts';
import { isRecord } from '../../../base/is-record.ts';
import { systemOfGeoJson } from '../../../crs/geojson-system.ts';
import { parseCrs } from '../../../crs/parse-crs.ts';
import { PathKind } from '../model/paths.ts';
import { PathCollector } from './path-collector.ts';
import type { PathStyle, ReadDrawing } from './path-collector.ts';

const MAX_NESTING = 32;
/** The first of these properties that a feature has is its label, in any case of letters. */
const LABEL_PROPERTIES = ['label', 'name', 'title', 'text', 'ref'];

/** The kind of each type's paths, and how many lists deep they lie in its coordinates. */
const GEOMETRIES = new Map<unknown, readonly [PathKind, depth: number]>([
  ['Point', [PathKind.POINT, 0]],
  ['MultiPoint', [PathKind.POINT, 1]],
  ['LineString', [PathKind.LINE, 0]],
  ['MultiLineString', [PathKind.LINE, 1]],
  ['Polygon', [PathKind.RING, 1]],
  ['MultiPolygon', [PathKind.RING, 2]],
]);

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : [undefined]);

function cornerOf(position: unknown): Vec3 {
  const [x, y, z] = listOf(position);
  return [x, y, z ?? 0] as Vec3;
}

function styleOf(properties: unknown, outer: PathStyle): PathStyle {
  const entries = Object.entries(isRecord(properties) ? properties : {});
  const byName = new Map(entries.map(([name, value]) => [name.toLowerCase(), value]));
  const textOf = (name: string): string => {
    const value = byName.get(name);
    return typeof value === 'string' || Number.isFinite(value) ? String(value) : '';
  };
  const hex = /^#([\da-f]{3}|[\da-f]{6})$/i.exec(textOf('stroke') || textOf('marker-color'))?.[1];
  return {
    group: textOf('layer') || outer.group,
    colour: hex ? parseInt(hex.length === 3 ? hex.replace(/./g, '$&$&') : hex, 16) : undefined,
    label: LABEL_PROPERTIES.map(textOf).find(Boolean),
  };
}

/** Adds a collection, a feature or a geometry. */
export function addGeoJson(into: PathCollector, value: unknown, style: PathStyle, depth = 0): void {
  if (value === null || into.isFull) return;
  if (depth > MAX_NESTING) return into.leaveOut(`collections nested over ${MAX_NESTING} deep`);
  if (!isRecord(value)) return into.leaveOut('features that are not valid GeoJSON');
  const { type, geometry, properties, features, geometries, coordinates } = value;
  if (type === 'Feature') return addGeoJson(into, geometry, styleOf(properties, style), depth + 1);
  const members = features ?? geometries;
  if (Array.isArray(members))
    return members.forEach((member) => addGeoJson(into, member, style, depth + 1));
  if (!GEOMETRIES.has(type)) return into.leaveOut('features that are not valid GeoJSON');
  // RFC 7946 lets empty coordinates stand for no geometry.
  if (listOf(coordinates).length === 0) return;

  const [kind, lists] = GEOMETRIES.get(type)!;
  let paths = [coordinates];
  for (let list = 0; list < lists; list++) paths = paths.flatMap(listOf);
  paths.forEach((path, index) => {
    const corners = kind === PathKind.POINT ? [cornerOf(path)] : listOf(path).map(cornerOf);
    into.add(kind, corners, index === 0 ? style : { ...style, label: '' });
  });
}

/** With no `crs` member, the caller decides whether the numbers are degrees. */
export async function readGeoJson(bytes: Uint8Array, name: string): Promise<ReadDrawing> {
  let root: unknown;
  try {
    root = JSON.parse(new TextDecoder().decode(bytes));
  } catch (error) {
    throw new Error(`its JSON is damaged or cut short (${(error as Error).message})`, {
      cause: error,
    });
  }
  if (!isRecord(root) || typeof root.type !== 'string' || root.type === 'Topology')
    throw new Error('it is JSON, but not GeoJSON');
  const collector = new PathCollector();
  addGeoJson(collector, root, { group: name });
  const system = systemOfGeoJson(root);
  if (system === undefined) return { collector };
  const crs = await parseCrs(system).catch((error: Error) => void collector.warn(error.message));
  return { collector, crs };
}
