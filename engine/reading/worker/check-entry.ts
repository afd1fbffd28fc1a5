import { ScanError } from '../../base/scan-error.ts';
import { withScratchAsync } from '../../base/scratch.ts';
import { queryNodes } from '../../points/hierarchy.ts';
import type { CacheManifest } from '../../store/cache.ts';
import { storedTree } from '../../store/stored-trees.ts';
import { forgetHandle } from '../../store/worker/cached-bytes.ts';
import { stillTrees } from '../../store/worker/still-trees.ts';
import { hierarchyInWorker } from './readers.ts';

/** Reads every page and every column of every block, each of which has a checksum. */
export async function checkEntry(entry: CacheManifest, signal: AbortSignal): Promise<boolean> {
  // A handle that was fetched earlier still reads a segment that has since gone.
  for (const [segment] of entry.segments) forgetHandle(entry.id, segment);
  try {
    for (const info of entry.trees) {
      const tree = storedTree(info, { cacheId: entry.id });
      const hierarchy = await hierarchyInWorker(tree, signal);
      for (const node of await queryNodes(hierarchy, () => true)) {
        await withScratchAsync((scratch) =>
          stillTrees.readNode(tree, hierarchy.record(node), undefined, signal, scratch),
        );
      }
    }
    return true;
  } catch (error) {
    if (error instanceof ScanError && error.code === 'damaged') return false;
    throw error;
  }
}
