import { expect, test } from 'vitest';
import { FIRST_SHEET, Pyramid } from '../../../engine/features/virtual-texture/model/pyramid.ts';
import { cutTiles, meanOf } from '../../../engine/features/virtual-texture/worker/cut-tiles.ts';
import {
  readSheet,
  writeSheet,
} from '../../../engine/features/virtual-texture/worker/sheet-format.ts';
import { inMemory } from '../../../engine/features/virtual-texture/worker/texels.ts';

const SLOT = 136;
const texelAt = (x, y) => (Math.imul(x + 1, 0x9e3779b1) ^ Math.imul(y + 7, 0x85ebca6b)) >>> 0;

function imageOf(width, height, at = texelAt) {
  const texels = new Uint32Array(width * height);
  return inMemory(
    texels.map((_, index) => at(index % width, Math.floor(index / width))),
    width,
  );
}

test.for([
  [1, 1],
  [64, 64],
  [65, 3],
  [1024, 1025],
  [5000, 300],
  [8192, 8192],
])('every tile of %j is in one sheet, and leads up to the tail', ([width, height]) => {
  const pyramid = new Pyramid(width, height);
  const tiles = Array.from({ length: pyramid.tileCount }, (_, tile) => tile);
  const sheets = new Set(tiles.map((tile) => pyramid.sheetOf(tile)));
  const listed = [...sheets].flatMap((sheet) => pyramid.tilesOf(sheet));
  expect(listed.sort((a, b) => a - b)).toEqual(tiles);
  expect(tiles.slice(1).every((tile) => pyramid.parentOf(tile) < tile)).toBe(true);
  if (width === 8192) expect(tiles.length).toBe(1 + (4 ** 7 - 1) / 3);
});

test("a tile holds the source's texels, and its border those of its neighbours and of the far edge", () => {
  const [width, height] = [2200, 200];
  const pyramid = new Pyramid(width, height);
  const sheet = pyramid.sheetOf(pyramid.tileAt({ level: 0, column: 17, row: 1 }));
  const last = [...cutTiles(imageOf(width, height), sheet)].at(-1);
  for (let y = 124; y < height + 4; y++) {
    for (let x = 2172; x < width + 4; x++)
      expect(last[(y - 124) * SLOT + x - 2172]).toBe(texelAt(x % width, y % height));
  }
});

test('coarser levels are the means of the texels under them', () => {
  const grey = (value) => 0x01010101 * value;
  const image = imageOf(2048, 256, (x, y) => grey((x + y) % 2 === 0 ? 0 : 2 * (x >> 4)));
  const pyramid = new Pyramid(2048, 256);
  const tiles = [...cutTiles(image, FIRST_SHEET)];
  const tile = tiles[pyramid.tileAt({ level: 2, column: 1, row: 0 })];
  for (let x = 0; x < 128; x++) expect(tile[10 * SLOT + 4 + x]).toBe(grey((128 + x) >> 2));
  expect(Math.abs((meanOf(tiles[0], pyramid) & 255) - 63.5)).toBeLessThan(1);
});

test('a stored sheet gives its tiles back exactly, and any changed byte is refused or harmless', async () => {
  const tiles = [...cutTiles(imageOf(70, 70), FIRST_SHEET)];
  const bytes = new Uint8Array(await writeSheet(70, 70, tiles).arrayBuffer());
  const textOf = (own) => own.map((texels) => Buffer.from(texels.buffer).toString('hex')).join();
  async function read(stored) {
    const { width, tile } = await readSheet(new Blob([stored]));
    return width === 70 && textOf([await tile(0), await tile(1)]) === textOf(tiles);
  }
  expect(await read(bytes)).toBe(true);
  for (const at of [0, 4, 12, 15, 16, 21, 40, 900, bytes.length - 300])
    expect(await read(bytes.with(at, bytes[at] ^ 0x80)).catch(() => true), `${at}`).toBe(true);
  await expect(read(bytes.subarray(0, 9000))).rejects.toThrow();
});
