/** Cuts the tiles of a sheet out of an image, each with its border. */
import {
  BORDER_TEXELS,
  FIRST_SHEET,
  halvedLength,
  Pyramid,
  SLOT_TEXELS,
  tailCorner,
  TILE_TEXELS,
} from '../model/pyramid.ts';
import { halved, inMemory, loaded, paste, readRepeated } from './texels.ts';
import type { Texels } from './texels.ts';

/** The texels of a level, from a tile's corner on, with a border around them. */
function bordered(level: Texels, left: number, top: number, columns: number, rows: number): Texels {
  const [x, y] = [left * TILE_TEXELS, top * TILE_TEXELS];
  const width = Math.min(columns * TILE_TEXELS, level.width - x) + 2 * BORDER_TEXELS;
  const height = Math.min(rows * TILE_TEXELS, level.height - y) + 2 * BORDER_TEXELS;
  return inMemory(readRepeated(level, x - BORDER_TEXELS, y - BORDER_TEXELS, width, height), width);
}

/** Puts as much as fits of an image, from `left` and `top` on, at an offset in a slot. */
function fill(slot: Uint32Array, offset: number, from: Texels, left: number, top: number): void {
  const width = Math.min(SLOT_TEXELS, from.width - left);
  const height = Math.min(SLOT_TEXELS, from.height - top);
  paste(from.read(left, top, width, height), width, slot, SLOT_TEXELS, offset);
}

function* tilesOfBlock(
  level: Texels,
  left: number,
  top: number,
  columns: number,
  rows: number,
): Generator<Uint32Array> {
  const block = bordered(level, left, top, columns, rows);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const slot = new Uint32Array(SLOT_TEXELS ** 2);
      fill(slot, 0, block, column * TILE_TEXELS, row * TILE_TEXELS);
      yield slot;
    }
  }
}

function* tilesOfFirstSheet(image: Texels, pyramid: Pyramid): Generator<Uint32Array> {
  const chain = [loaded(halved(image, pyramid.firstSheetLevel))];
  while (chain.at(-1)!.width * chain.at(-1)!.height > 1)
    chain.push(loaded(halved(chain.at(-1)!, 1)));
  const inTail = chain.splice(pyramid.levels.length - pyramid.firstSheetLevel);
  const tail = new Uint32Array(SLOT_TEXELS ** 2);
  inTail.forEach((level, number) => {
    const [x, y] = tailCorner(number);
    fill(tail, y * SLOT_TEXELS + x, bordered(level, 0, 0, 1, 1), 0, 0);
  });
  yield tail;
  for (const level of chain.reverse()) {
    const [columns, rows] = [level.width, level.height].map((own) => Math.ceil(own / TILE_TEXELS));
    yield* tilesOfBlock(level, 0, 0, columns, rows);
  }
}

/** In the order of `Pyramid.tilesOf`. */
export function cutTiles(image: Texels, sheet: number): Iterable<Uint32Array> {
  const pyramid = new Pyramid(image.width, image.height);
  if (sheet === FIRST_SHEET) return tilesOfFirstSheet(image, pyramid);
  const { level, column, row } = pyramid.placeOf(sheet);
  const last = pyramid.placeOf(pyramid.tilesOf(sheet).at(-1)!);
  const [columns, rows] = [last.column - column + 1, last.row - row + 1];
  return tilesOfBlock(halved(image, level), column, row, columns, rows);
}

/** The mean of an image, which is the last level in its tail. */
export function meanOf(tail: Uint32Array, { width, height, levels }: Pyramid): number {
  const largest = halvedLength(Math.max(width, height), levels.length);
  const [x, y] = tailCorner(Math.ceil(Math.log2(largest)));
  return tail[(y + BORDER_TEXELS) * SLOT_TEXELS + x + BORDER_TEXELS];
}
