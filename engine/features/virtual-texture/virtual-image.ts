/** One image of a layer: its pages, and the sheets that its tiles are read from. */
import type { TaskPool } from '../../../scheduler/task-pool.ts';
import { FIRST_SHEET, Pyramid, TAIL } from './model/pyramid.ts';
import type { PageTable } from './page-table.ts';
import type { BuiltSheet } from './worker/tasks.ts';

export interface ImageFile {
  readonly name: string;
  readonly blob: Blob;
}

/** What the images of one layer share. */
export interface ImageOwner {
  readonly pool: TaskPool;
  readonly table: PageTable;
  readonly signal: AbortSignal;
  readonly cacheId: string | undefined;
  warn(warning: string): void;
}

/** Shown until an image has been decoded, and if it cannot be. */
const GREY = 0xffb4b4b4;

export class VirtualImage {
  /** Until the image is opened it has only a tail, so that feedback can tell that it is in view. */
  pyramid = new Pyramid(1, 1);
  mean = GREY;
  state: 'closed' | 'open' | 'failed' = 'closed';
  readonly owner: ImageOwner;
  readonly #file: ImageFile;
  /** Its place among the layer's images, which is also the page of its tail. */
  readonly #number: number;
  /** The page of tile 1, which the other tiles follow. */
  #firstPage = 0;
  readonly #sheets = new Map<number, BuiltSheet>();
  readonly #damagedSheets = new Set<number>();

  constructor(owner: ImageOwner, file: ImageFile) {
    this.owner = owner;
    this.#file = file;
    this.#number = owner.table.allocate(1);
  }

  pageOf(tile: number): number {
    return tile === TAIL ? this.#number : this.#firstPage + tile - 1;
  }

  /** Undefined if the page is another image's. */
  tileOf(page: number): number | undefined {
    if (page === this.#number) return TAIL;
    const tile = page - this.#firstPage + 1;
    return tile > TAIL && tile < this.pyramid.tileCount ? tile : undefined;
  }

  /** Whether the tile can be read without decoding the image. */
  isBuilt(tile: number): boolean {
    return this.#sheets.has(this.pyramid.sheetOf(tile));
  }

  /** Frees the finer sheets that the cache did not take, unless one of `tiles` is in them. */
  forgetAllBut(tiles: readonly number[]): void {
    const kept = new Set([FIRST_SHEET, ...tiles.map((tile) => this.pyramid.sheetOf(tile))]);
    for (const [sheet, { stored }] of this.#sheets)
      if (!stored && !kept.has(sheet)) this.#sheets.delete(sheet);
  }

  /** Finds or builds sheets of these tiles. The first sheet opens the image. */
  async build(tiles: readonly number[]): Promise<void> {
    const { pool, signal, cacheId, table } = this.owner;
    const sheets = [...new Set(tiles.map((tile) => this.pyramid.sheetOf(tile)))];
    const request = {
      image: this.#file.blob,
      sheets,
      owner: cacheId === undefined ? undefined : ([cacheId, this.#number] as const),
      rebuild: sheets.some((sheet) => this.#damagedSheets.has(sheet)),
    };
    try {
      const built = await pool.run('texture.sheets', request, { rank: 'build', order: -1, signal });
      for (const [sheet, own] of built) this.#sheets.set(sheet, own);
    } catch (error) {
      return this.#fail(error);
    }
    if (this.state !== 'closed') return;
    await this.#withSheet(FIRST_SHEET, async (blob) => {
      const options = { rank: 'detail', light: true, signal } as const;
      const { width, height, mean } = await pool.run('texture.describe', { blob }, options);
      this.pyramid = new Pyramid(width, height);
      this.#firstPage = table.allocate(this.pyramid.tileCount - 1);
      this.mean = mean;
      this.state = 'open';
    });
  }

  /** Reads those of the tiles that are in the same sheet as the first, or none if that is damaged. */
  async read(tiles: readonly number[]): Promise<Map<number, Uint32Array>> {
    const { pool, signal } = this.owner;
    const sheet = this.pyramid.sheetOf(tiles[0]);
    const inSheet = this.pyramid.tilesOf(sheet);
    const indices = tiles.map((tile) => inSheet.indexOf(tile)).filter((index) => index >= 0);
    const texels = await this.#withSheet(sheet, (blob) =>
      pool.run('texture.tiles', { blob, indices }, { rank: 'detail', signal }),
    );
    return new Map(texels?.map((own, at) => [inSheet[indices[at]], own]));
  }

  /** A sheet that cannot be read is built again, once. */
  async #withSheet<Result>(
    sheet: number,
    work: (blob: Blob) => Promise<Result>,
  ): Promise<Result | undefined> {
    try {
      return await work(this.#sheets.get(sheet)!.blob);
    } catch (error) {
      if (this.#damagedSheets.has(sheet)) this.#fail(error);
      this.#damagedSheets.add(sheet);
      this.#sheets.delete(sheet);
      return undefined;
    }
  }

  #fail(error: unknown): void {
    const outcome = this.state === 'open' ? 'lacks some of its detail' : 'is shown as grey';
    this.state = 'failed';
    if (this.owner.signal.aborted) return;
    this.owner.warn(`its texture ${this.#file.name} ${outcome}: ${(error as Error).message}`);
  }
}
