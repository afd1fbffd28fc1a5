/**
 * The tiles of an image's mipmap pyramid. Each level halves the one before, rounding up. The levels
 * of up to 64 texels share one tile, the tail, which is tile 0. `sampling.glsl` mirrors this.
 */

export const TILE_TEXELS = 128;
/** A tile repeats this much of its neighbours, so that filtering never reads another slot. */
export const BORDER_TEXELS = 4;
export const SLOT_TEXELS = TILE_TEXELS + 2 * BORDER_TEXELS;
export const SLOT_BYTES = 4 * SLOT_TEXELS ** 2;
export const MAX_IMAGE_TEXELS = 32768;
export const TAIL = 0;

/** A sheet is the square of tiles that is built and stored at once. This many lie along a side. */
const SHEET_TILES = 16;
/** The levels of up to this many texels are all in the first sheet. */
const FIRST_SHEET_TEXELS = 1024;
const TAIL_TEXELS = 64;
/** A sheet has the number of its first tile, so the sheet with the tail has this one. */
export const FIRST_SHEET = TAIL;

export interface Level {
  readonly columns: number;
  readonly rows: number;
  readonly firstTile: number;
}

export interface TilePlace {
  readonly level: number;
  readonly column: number;
  readonly row: number;
}

export const halvedLength = (texels: number, times: number): number =>
  Math.ceil(texels / 2 ** times);

/** Where the border of one of the tail's levels begins in its slot. The largest is number 0. */
export const tailCorner = (number: number): [x: number, y: number] =>
  number === 0
    ? [0, 0]
    : [
        TAIL_TEXELS + 2 * BORDER_TEXELS,
        TAIL_TEXELS - (TAIL_TEXELS >> (number - 1)) + 2 * BORDER_TEXELS * (number - 1),
      ];

export class Pyramid {
  readonly width: number;
  readonly height: number;
  /** Those above the tail, finest first. Tiles are numbered from the coarsest. */
  readonly levels: readonly Level[];
  readonly tileCount: number;
  /** The finest level of the first sheet. */
  readonly firstSheetLevel: number;

  constructor(width: number, height: number) {
    this.width = width;
    this.height = height;
    const levelOf = (texels: number): number =>
      Math.max(0, Math.ceil(Math.log2(Math.max(width, height) / texels)));
    const levels: Level[] = [];
    let firstTile = TAIL + 1;
    for (let level = levelOf(TAIL_TEXELS) - 1; level >= 0; level--) {
      const [columns, rows] = [width, height].map((texels) =>
        Math.ceil(halvedLength(texels, level) / TILE_TEXELS),
      );
      levels.unshift({ columns, rows, firstTile });
      firstTile += columns * rows;
    }
    this.levels = levels;
    this.tileCount = firstTile;
    this.firstSheetLevel = levelOf(FIRST_SHEET_TEXELS);
  }

  placeOf(tile: number): TilePlace {
    if (tile === TAIL) return { level: this.levels.length, column: 0, row: 0 };
    const level = this.levels.findIndex(({ firstTile }) => tile >= firstTile);
    const { columns, firstTile } = this.levels[level];
    const index = tile - firstTile;
    return { level, column: index % columns, row: Math.floor(index / columns) };
  }

  tileAt({ level, column, row }: TilePlace): number {
    const own = this.levels.at(level);
    return own ? own.firstTile + row * own.columns + column : TAIL;
  }

  parentOf(tile: number): number | undefined {
    if (tile === TAIL) return undefined;
    const { level, column, row } = this.placeOf(tile);
    return this.tileAt({ level: level + 1, column: column >> 1, row: row >> 1 });
  }

  sheetOf(tile: number): number {
    const { level, column, row } = this.placeOf(tile);
    if (level >= this.firstSheetLevel) return FIRST_SHEET;
    const start = (index: number): number => index - (index % SHEET_TILES);
    return this.tileAt({ level, column: start(column), row: start(row) });
  }

  /** In ascending order. */
  tilesOf(sheet: number): number[] {
    if (sheet === FIRST_SHEET) {
      const length = this.levels[this.firstSheetLevel - 1]?.firstTile ?? this.tileCount;
      return Array.from({ length }, (_, tile) => tile);
    }
    const { level, column: left, row: top } = this.placeOf(sheet);
    const { columns, rows } = this.levels[level];
    const tiles: number[] = [];
    for (let row = top; row < Math.min(rows, top + SHEET_TILES); row++) {
      for (let column = left; column < Math.min(columns, left + SHEET_TILES); column++)
        tiles.push(this.tileAt({ level, column, row }));
    }
    return tiles;
  }
}
