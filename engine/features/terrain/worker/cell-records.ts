/** Keeps the records of cells in temporary files, and joins those of many parts into a window. */
import { joinBytes } from '../../../base/join-arrays.ts';
import { loadFragments } from '../../../building/fragments.ts';
import type { Fragment, SpillFile } from '../../../building/fragments.ts';
import { platform } from '../../../io/platform.ts';
import { areaOf, BLOCK_CELLS, grownRect, joinRects } from '../model/cells.ts';
import { RECORD_BYTES, rectOfBlock, sharedRect } from '../model/cells.ts';
import type { CellRect, CellTile, Reduction } from '../model/cells.ts';
import { emptyWindow, SIGN_OF } from './cell-window.ts';
import type { CellWindow } from './cell-window.ts';
import { KERNEL } from './kernel.ts';

/** For each cell of a window. */
const WINDOW_BYTES = 16;

/** Writes the pieces to one temporary file. */
export async function spillPieces(pieces: Uint8Array[], file: SpillFile): Promise<Fragment[]> {
  if (pieces.length === 0) return [];
  const blob = await platform().spill.write(file.folder, file.name, joinBytes(pieces));
  let end = 0;
  return pieces.map(({ byteLength }) => ({
    ...file,
    ...(blob ? { blob } : {}),
    byteOffset: (end += byteLength) - byteLength,
    byteLength,
  }));
}

/**
 * Gives `work` the filled part of a tile and its margin, with `border` empty cells all round.
 * `cellBytes` is what it takes of the kernel's memory for each cell.
 */
export function withWindow<T>(
  { rect, margin, blocks }: CellTile,
  { reduction, border, cellBytes }: { reduction: Reduction; border: number; cellBytes: number },
  work: (window: CellWindow) => T,
): Promise<T> {
  const filled = blocks.map((block) => block.filled).reduce(joinRects, blocks[0]?.filled ?? rect);
  const outer = grownRect(sharedRect(grownRect(rect, margin), filled), border);
  return KERNEL.use(areaOf(outer) * (WINDOW_BYTES + cellBytes), async (kernel) => {
    const window = emptyWindow(kernel, outer);
    const records = kernel.take(Uint8Array, RECORD_BYTES * BLOCK_CELLS ** 2);
    for (const { key, fragments } of blocks) {
      const block = rectOfBlock(key);
      const corner = [block.left - outer.left, block.bottom - outer.bottom];
      // One at a time, because a dense scan leaves any number of fragments in a block.
      for (const fragment of fragments) {
        await loadFragments([fragment], records);
        const count = fragment.byteLength / RECORD_BYTES;
        kernel.call('mergeRecords', records, count, ...corner, border, SIGN_OF[reduction]);
      }
    }
    return work(window);
  });
}

/** The values of a window's cells in another rectangle. They are NaN outside the window. */
export function cutOut(values: Float32Array, window: CellRect, rect: CellRect): Float32Array {
  const cut = new Float32Array(rect.width * rect.height).fill(NaN);
  const { left, bottom, width, height } = sharedRect(window, rect);
  for (let row = bottom; width > 0 && row < bottom + height; row++) {
    const from = (row - window.bottom) * window.width + left - window.left;
    cut.set(
      values.subarray(from, from + width),
      (row - rect.bottom) * rect.width + left - rect.left,
    );
  }
  return cut;
}
