/** The files on disk that an input consists of, beside the one that was named. */
import { readdirSync, readSync, statSync } from 'node:fs';
import type { Stats } from 'node:fs';
import { dirname, join } from 'node:path';
import { METADATA_HEAD_BYTES, metadataFileOf } from '../metadata-files.ts';
import { naming, withFile } from './node-platform.ts';

export interface HierarchyFile {
  /** From the folder of the metadata file, with forward slashes. */
  readonly relative: string;
  readonly path: string;
  readonly stats: Stats;
}

export function headOf(path: string, byteLength: number = METADATA_HEAD_BYTES): Buffer {
  // Opening a pipe would wait for ever.
  if (!statSync(path).isFile()) return Buffer.alloc(0);
  const head = Buffer.alloc(byteLength);
  return head.subarray(
    0,
    withFile(path, 'r', (file) => readSync(file, head)),
  );
}

/** None unless `path` is the metadata file of a hierarchy. */
export const hierarchyFiles = (path: string): HierarchyFile[] =>
  naming(path, () => {
    const metadata = statSync(path).isFile() && metadataFileOf(headOf(path));
    if (!metadata) return [];
    const folder = dirname(path);
    return readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .map((name) => name.replaceAll('\\', '/'))
      .filter((relative) => metadata.owns(relative))
      .sort()
      .map((relative) => ({ relative, path: join(folder, relative) }))
      .map((file) => ({ ...file, stats: statSync(file.path) }))
      .filter(({ stats }) => stats.isFile());
  });
