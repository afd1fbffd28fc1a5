/** Opening many files at once, and text whose columns the user has assigned. */
import { coreOf } from '../../core.ts';
import type { Core } from '../../core.ts';
import { readerOptionsOf } from '../../formats/scan-format.ts';
import type { ReaderOptions } from '../../formats/scan-format.ts';
import type { SourceRef } from '../../io/byte-source.ts';
import { sourcesOfFiles } from '../../io/dropped-files.ts';
import type { DroppedFile } from '../../io/dropped-files.ts';
import type { Dataset } from '../../scene/dataset.ts';
import { openerOf } from '../../opening/opener.ts';
import type { FileType } from '../../opening/file-type.ts';
import { checkedOptions, noteOrigin, originOf } from '../../scene/origins.ts';
import type { Origin } from '../../scene/origins.ts';
import type { SceneDataset } from '../../scene/scene-dataset.ts';
import { sourceOf } from '../../scene/source-of.ts';
import type { Viewer } from '../../viewer.ts';
import { layersAmong } from './dropped-layers.ts';

/** More loose scans than this, opened together, make a group. */
const MAX_LOOSE_SCANS = 20;

function open(core: Core, source: SourceRef, origin: Origin, type?: FileType): Dataset {
  core.signal.throwIfAborted();
  const dataset = openerOf(core).open(source, readerOptionsOf(origin), undefined, type);
  noteOrigin(dataset, origin);
  return dataset;
}

type Opening = readonly [source: SourceRef, folder: string | undefined, options: ReaderOptions];

function openTogether(core: Core, sources: readonly Opening[]): Dataset[] {
  const loose = sources.filter(([, folder]) => !folder).length;
  const selection = loose > MAX_LOOSE_SCANS ? `${sources[0][0].name} and others` : undefined;
  return sources.map(([source, folder, options]) => {
    const group = folder ?? selection;
    return open(core, source, group ? { ...options, group } : options);
  });
}

/**
 * Opens a selection of files or the contents of folders: one dataset for each EPT or Potree
 * hierarchy, and one for each other file. Resolves once they are listed; each then has its `state`.
 */
export async function openFiles(
  viewer: Viewer,
  files: readonly DroppedFile[],
  options: ReaderOptions = {},
): Promise<Dataset[]> {
  const reading = checkedOptions(options);
  if (!files.every(({ path, file }) => typeof path === 'string' && file instanceof Blob)) {
    throw new TypeError('Expected a list of { path, file }.');
  }
  const folders = new Map(
    files.map(({ path, file }) => [file, /^\.?\/*([^/]+)\//.exec(path)?.[1]]),
  );
  const core = coreOf(viewer);
  const { layers, rest } = await layersAmong(files, openerOf(core));
  const sources = await sourcesOfFiles(rest);
  const scans = openTogether(
    core,
    sources.map((own) => [own, folders.get(own.blob), reading]),
  );
  return [...scans, ...layers.map(([source, type]) => open(core, source, reading, type))];
}

/** Lists a dataset for each URL at once. Throws, opening none, if one is not a URL. */
export const openUrls = (
  viewer: Viewer,
  scans: readonly (ReaderOptions & {
    url: string;
    name?: string;
    headers?: Record<string, string>;
  })[],
): Dataset[] =>
  openTogether(
    coreOf(viewer),
    scans.map(({ url, ...options }) => [
      sourceOf(url, options),
      undefined,
      checkedOptions(options),
    ]),
  );

/** Replaces a text dataset, such as one that failed as `ambiguous`, with one read by `columns`. */
export function reopenWithColumns(
  viewer: Viewer,
  dataset: Dataset,
  columns: readonly string[],
): Dataset {
  const { source } = (dataset as SceneDataset).facts;
  if (!source) throw new TypeError(`${dataset.name} was not opened from a file or a URL.`);
  viewer.remove(dataset);
  return open(coreOf(viewer), source, { ...originOf(dataset), columns: [...columns] });
}

/** The name of the folder, or large selection, that a dataset was opened with. */
export const groupOf = (dataset: Dataset): string | undefined => originOf(dataset).group;

export type { DroppedFile } from '../../io/dropped-files.ts';
export { reopenWithStatement, statementOf, suggestionsOf } from './restating.ts';
export type { Suggestion } from './restating.ts';
export { lengthScaleOf } from './length-scale.ts';
export type { LengthScale } from './length-scale.ts';
