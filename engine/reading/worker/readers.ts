/** Finds the reader for a source, a plan or a tree. Runs in workers. */
import type { ReadContext, ScanFormat, ScanPlan } from '../../formats/scan-format.ts';
import type { TreeFormat, TreeRef } from '../../formats/tree-format.ts';
import { customScanFormat } from '../../formats/worker/custom-formats.ts';
import { SCAN_FORMATS } from '../../formats/worker/scan-formats.ts';
import { TREE_FORMATS } from '../../formats/worker/tree-formats.ts';
import type { TreeFormatEntry } from '../../formats/worker/tree-formats.ts';
import type { ByteSource } from '../../io/byte-source.ts';
import { metadataFileOf } from '../../io/metadata-files.ts';
import { openSource } from '../../io/open-source.ts';
import { Hierarchy } from '../../points/hierarchy.ts';
import { isArchive } from '../../store/archive.ts';
import { STILL_FORMAT } from '../../store/stored-trees.ts';
import { stillTrees } from '../../store/worker/still-trees.ts';

/** How much of a file's start the formats get to recognise it by. */
export const HEAD_BYTES = 16 << 10;

const treeFormats: Record<string, TreeFormatEntry> = {
  [STILL_FORMAT]: { recognise: isArchive, load: async () => stillTrees },
  survey: {
    recognise: (head) => metadataFileOf(head)?.format === 'survey',
    load: async () => (await import('../../store/worker/tile-set-trees.ts')).tileSetTrees,
  },
  ...TREE_FORMATS,
};

export const treeFormatFor = (
  head: Uint8Array,
  fileSize: number,
): Promise<TreeFormat> | undefined =>
  Object.values(treeFormats)
    .find((entry) => entry.recognise(head, fileSize))
    ?.load();

export const scanFormatFor = (head: Uint8Array): Promise<ScanFormat> | undefined =>
  Object.values(SCAN_FORMATS)
    .find((entry) => entry.recognise(head))
    ?.load();

const changedReaders = (): Promise<typeof import('../../formats/worker/axis-changed-readers.ts')> =>
  import('../../formats/worker/axis-changed-readers.ts');

export async function formatOfTree(tree: TreeRef): Promise<TreeFormat> {
  const format = await treeFormats[tree.format].load();
  return tree.original ? (await changedReaders()).changedTreeFormat(format, tree) : format;
}

export async function hierarchyInWorker(tree: TreeRef, signal: AbortSignal): Promise<Hierarchy> {
  const [format, { bounds, rootPage }] = [await formatOfTree(tree), tree.info];
  return new Hierarchy(bounds, rootPage, (page) => format.readPage(tree, page, signal));
}

const sources = new WeakMap<ScanPlan, ByteSource>();

export async function readerOfPlan(
  plan: ScanPlan,
  signal: AbortSignal,
): Promise<{ format: ScanFormat; source: ByteSource }> {
  const source = sources.get(plan) ?? (await openSource(plan.source, signal));
  sources.set(plan, source);
  const format = await (plan.format === 'custom'
    ? customScanFormat()
    : SCAN_FORMATS[plan.format].load());
  if (!plan.original) return { format, source };
  return { format: (await changedReaders()).changedScanFormat(format, plan), source };
}

export async function readRange(
  plan: ScanPlan,
  range: number,
  context: ReadContext,
): Promise<Uint8Array> {
  const { format, source } = await readerOfPlan(plan, context.signal);
  return format.read(source, plan, range, context);
}
