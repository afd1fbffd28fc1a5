/** The workers' half of virtual textures: building sheets of tiles, and unpacking tiles. */
import type { TaskContext } from '../../../../scheduler/messages.ts';
import { getBlob, putBlobs } from '../../../store/cache.ts';
import { Pyramid, TAIL } from '../model/pyramid.ts';
import { cutTiles, meanOf } from './cut-tiles.ts';
import { withImage } from './decode-image.ts';
import { readSheet, writeSheet } from './sheet-format.ts';

export interface BuiltSheet {
  readonly blob: Blob;
  /** It is in the cache, so holding it takes no memory. */
  readonly stored: boolean;
}

export interface SheetRequest {
  readonly image: Blob;
  readonly sheets: readonly number[];
  /** The cache entry that owns the image, and the image's number in it. */
  readonly owner?: readonly [cacheId: string, image: number];
  /** Ignores what is stored, because that was found damaged. */
  readonly rebuild: boolean;
}

export const tasks = {
  /** Returns those of the sheets that the cache has, which is quick; if it has none, builds all. */
  async sheets(request: SheetRequest, { signal }: TaskContext): Promise<Map<number, BuiltSheet>> {
    const { image, sheets, owner, rebuild } = request;
    const keyOf = (sheet: number): IDBValidKey => ['tiles', ...owner!, sheet];
    const found = new Map<number, BuiltSheet>();
    // Tiles can always be built again, so a cache that fails or is full is no error.
    const lookUp = async (sheet: number): Promise<void> => {
      const blob = owner && (await getBlob(keyOf(sheet)).catch(() => undefined));
      if (blob) found.set(sheet, { blob, stored: true });
    };
    if (!rebuild) await Promise.all(sheets.map(lookUp));
    if (found.size > 0) return found;
    await withImage(image, async (texels) => {
      for (const sheet of sheets) {
        signal.throwIfAborted();
        const blob = writeSheet(texels.width, texels.height, cutTiles(texels, sheet));
        found.set(sheet, { blob, stored: false });
        if (owner)
          await putBlobs([[keyOf(sheet), blob]]).then(
            () => lookUp(sheet),
            () => {},
          );
      }
    });
    return found;
  },

  /** What the first sheet says of its image. */
  async describe(input: { blob: Blob }): Promise<{ width: number; height: number; mean: number }> {
    const { width, height, tile } = await readSheet(input.blob);
    return { width, height, mean: meanOf(await tile(TAIL), new Pyramid(width, height)) };
  },

  async tiles(
    input: { blob: Blob; indices: readonly number[] },
    context: TaskContext,
  ): Promise<Uint32Array[]> {
    const { tile } = await readSheet(input.blob);
    const tiles = await Promise.all(input.indices.map(tile));
    context.transfer(...tiles.map(({ buffer }) => buffer));
    return tiles;
  },
};
