/** The other files that a model or a drawing names: buffers, materials, images and tables. */
import { parsedJson } from '../base/parsed-json.ts';
import { startsWith, viewOf } from './byte-source.ts';
import { segmentsOf } from './siblings.ts';
import { imagesInTable, MAX_TABLE_BYTES } from './pose-tables.ts';
import { decoded } from './url-names.ts';

const HEAD_BYTES = 1 << 20;
/** A string cannot be much longer in every browser. */
export const MAX_JSON_BYTES = 500 << 20;
export const GLB_JSON_OFFSET = 20;
/** The most files that one model may refer to. */
export const MAX_REFERENCES = 4096;

/** These may be tables of panoramas. */
const TABLES = ['csv', 'tsv', 'txt', 'pose-table'];

export const extensionOf = (path: string): string => /\.(\w+)$/.exec(path)?.[1].toLowerCase() ?? '';

export const isMeshName = (name: string): boolean => /\.(gl(b|tf)|obj|stl|ifc)$/i.test(name);

const folderOf = (path: string): string => path.slice(0, path.lastIndexOf('/') + 1);

/** The path of what the file at `from` calls `reference`. Both paths start at the model's folder. */
export function pathOfReference(from: string, reference: string): string {
  const path = reference.replaceAll('\\', '/');
  if (/^(\/|\w+:)/.test(path)) return path;
  const segments: string[] = [];
  for (const segment of (folderOf(from) + path).split('/')) {
    if (segment === '..' && (segments.at(-1) ?? '..') !== '..') segments.pop();
    else if (segment !== '' && segment !== '.') segments.push(segment);
  }
  return segments.join('/');
}

export const lastNameOf = (path: string): string => path.slice(path.lastIndexOf('/') + 1);

/** Where a path is looked for beside a URL: one that leads out of the folder keeps only its name. */
export const pathBeside = (path: string): string | undefined =>
  (segmentsOf(path) ?? segmentsOf(lastNameOf(path)))?.join('/');

/** The libraries of an `mtllib` line, whose names may hold spaces. */
export const librariesIn = (text: string): string[] =>
  text
    .trim()
    .split(/(?<=\.mtl"?)\s+/i)
    .map((name) => name.replace(/^"|"$/g, ''));

/** The file of a `map_Kd` line, which follows the options. */
export const imageOfMap = (text: string): string =>
  text
    .trim()
    .replace(/^(-(imfchan|type)\s+\w+\s+|-[a-z]+\s+((on|off|[-+]?[\d.]+)\s+)+)+/i, '')
    .replace(/^"|"$/g, '');

export const plyImagesIn = (header: string): string[] =>
  [...header.split('end_header')[0].matchAll(/^comment\s+TextureFile\s+(.*\S)/gim)].map(
    ([, name]) => name,
  );

function urisIn(json: string): string[] {
  const { buffers, images } = (parsedJson(json) ?? {}) as Record<string, { uri?: unknown }[]>;
  return [buffers, images]
    .flat()
    .flatMap((own) => (typeof own?.uri === 'string' ? own.uri : []))
    .filter((uri) => !uri.startsWith('data:'))
    .map(decoded);
}

/** How many of a file's first bytes `referencesOf` needs, given at least its first twenty. */
export function bytesForReferences(format: string, head: Uint8Array): number {
  if (startsWith(head, 'glTF') && head.length >= GLB_JSON_OFFSET)
    return Math.min(MAX_JSON_BYTES, GLB_JSON_OFFSET + viewOf(head).getUint32(12, true));
  if (TABLES.includes(format)) return MAX_TABLE_BYTES;
  if (format === 'gltf' || format === 'mtl') return MAX_JSON_BYTES;
  return format === 'obj' || format === 'ply' ? HEAD_BYTES : 0;
}

function namesIn(path: string, format: string, bytes: Uint8Array): string[] {
  const binary = startsWith(bytes, 'glTF');
  const text = new TextDecoder().decode(bytes.subarray(binary ? GLB_JSON_OFFSET : 0));
  const after = (keyword: RegExp): string[] => [...text.matchAll(keyword)].map(([, rest]) => rest);
  if (binary || format === 'gltf') return urisIn(text);
  if (format === 'obj') return after(/^[ \t]*mtllib[ \t]+(.*\S)/gm).flatMap(librariesIn);
  if (format === 'mtl') return after(/^[ \t]*map_Kd[ \t]+(.*\S)/gim).map(imageOfMap);
  if (TABLES.includes(format)) return imagesInTable(text);
  if (format === 'ply') return plyImagesIn(text);
  if (format !== 'shp') return [];
  const stem = path.slice(folderOf(path).length, -3);
  return ['dbf', 'cpg'].map((own) => stem + (path.endsWith('P') ? own.toUpperCase() : own));
}

/** `format` is the file's usual extension. The paths start at the model's folder, as `path` does. */
export const referencesOf = (path: string, format: string, bytes: Uint8Array): string[] =>
  namesIn(path, format, bytes).map((name) => pathOfReference(path, name));

/** Only these may name further files, which bounds the nesting. */
export const refersOn = (path: string): boolean => extensionOf(path) === 'mtl';
