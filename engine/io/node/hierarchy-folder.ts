/** Finds the metadata file of the hierarchy in a folder that was given as an input. */
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { ScanError } from '../../base/scan-error.ts';
import { metadataFileOf } from '../metadata-files.ts';
import { headOf } from './hierarchy-files.ts';
import { naming } from './node-platform.ts';

/** A page written by PotreeConverter keeps its hierarchy in pointclouds/NAME. */
const DEEPEST_FOLDER = 2;

function metadataFilesIn(folder: string, depth: number): string[] {
  const entries = readdirSync(folder)
    .filter((name) => !name.startsWith('.'))
    .map((name) => join(folder, name))
    .map((path) => ({ path, stats: statSync(path, { throwIfNoEntry: false }) }));
  const own = entries.filter(({ path, stats }) => stats?.isFile() && metadataFileOf(headOf(path)));
  if (own.length > 0 || depth === DEEPEST_FOLDER) return own.map(({ path }) => path);
  return entries.flatMap(({ path, stats }) =>
    stats?.isDirectory() ? metadataFilesIn(path, depth + 1) : [],
  );
}

/** `input` itself, unless it is a folder. */
export function fileOfInput(input: string): string {
  if (!naming(input, () => statSync(input)).isDirectory()) return input;
  const found = naming(input, () => metadataFilesIn(input, 0));
  if (found.length === 1) return found[0];
  const reason =
    found.length === 0
      ? 'this folder holds no EPT or Potree hierarchy; name the files in it instead'
      : `this folder holds ${found.length} hierarchies; name one, such as ${found[0]}`;
  throw new ScanError(input, reason, 'unreadable');
}
