/** Recognises the JSON file at the top of a hierarchy that is a folder of files. */
import { segmentsOf } from './siblings.ts';

export const METADATA_HEAD_BYTES = 16 << 10;

export interface MetadataFile {
  readonly format: 'ept' | 'potree1' | 'potree2' | 'survey';
  /** Whether a path from its folder is one of the hierarchy's own files. */
  owns(path: string): boolean;
}

const EPT_KEY =
  /"(boundsConforming|hierarchyType)"\s*:|"dataType"\s*:\s*"(laszip|binary|zstandard)"/;

/** Decides by content, from the first bytes of a file. */
export function metadataFileOf(head: Uint8Array): MetadataFile | undefined {
  // Most files are ruled out by their first bytes, and are spared the decoding of the rest.
  if (/^\s*[^\s{]/.test(new TextDecoder().decode(head.subarray(0, 16)))) return undefined;
  const text = new TextDecoder().decode(head);
  if (!/^\s*\{/.test(text)) return undefined;
  if (/^\s*\{\s*"format"\s*:\s*"stillpoint-survey"/.test(text)) {
    return { format: 'survey', owns: (path) => /^(overview-\w+\.bin$|tiles\/)/.test(path) };
  }
  if (EPT_KEY.test(text)) {
    return { format: 'ept', owns: (path) => /^ept-([^/]+\/|[^/]+\.json$)/.test(path) };
  }
  if (/"firstChunkSize"\s*:/.test(text)) {
    return { format: 'potree2', owns: (path) => /^(octree|hierarchy)\.bin$/.test(path) };
  }
  const folder = /"octreeDir"\s*:\s*"([^"]*)"/.exec(text)?.[1];
  if (folder === undefined) return undefined;
  const prefix = (segmentsOf(folder) ?? []).map((segment) => `${segment}/`).join('');
  const owns = (path: string): boolean =>
    /^(sources\.json$|temp\/)/.test(path) ||
    (path.startsWith(prefix) && /^r(\/|[0-7]*(\.\w+)?$)/.test(path.slice(prefix.length)));
  return { format: 'potree1', owns };
}
