/** Turns the cells of one tile into the compressed tiles of a GeoTIFF. */
import type { CellRect, CellTile } from '../model/cells.ts';
import { NO_DATA, TIFF_TILE } from '../model/surfaces.ts';
import type { Surface } from '../model/surfaces.ts';
import { cutOut, withWindow } from './cell-records.ts';
import { interpolate } from './interpolate.ts';

export interface RasterRequest {
  readonly surface: Surface;
  /** The means of the ground points, where the surface needs them. */
  readonly ground: CellTile;
  /** What any other surface is made of. */
  readonly others: CellTile;
  readonly gapCells: number;
  /** Turns a count into a density, or a colour into a byte. */
  readonly factor: number;
  /** The south-west corner of each TIFF tile to make. */
  readonly corners: readonly (readonly [left: number, bottom: number])[];
}

export const groundHeights = (
  tile: CellTile,
  gapCells: number,
  rect: CellRect,
): Promise<Float32Array> =>
  withWindow(tile, { reduction: 'mean', border: 2, cellBytes: 8 }, (window) => {
    const heights = window.kernel.take(Float32Array, window.z.length);
    interpolate(window, gapCells, heights);
    return cutOut(heights, window, rect);
  });

/** One band, or the three of a colour, for the cells of the tile. */
async function bandsOf(request: RasterRequest): Promise<Float32Array[]> {
  const { surface, ground, others, gapCells, factor } = request;
  const { rect } = ground;
  if (surface === 'ground') return [await groundHeights(ground, gapCells, rect)];
  const reduction = surface === 'top' || surface === 'height' ? 'highest' : 'mean';
  const bands = await withWindow(others, { reduction, border: 0, cellBytes: 0 }, (window) => {
    const { x, y, z, counts } = window;
    const wanted = surface === 'colour' ? [x, y, z] : [surface === 'density' ? counts : z];
    return wanted.map((values) => cutOut(values, window, rect));
  });
  if (surface === 'density') return [bands[0].map((count) => count * factor || 0)];
  if (surface !== 'height') return bands;
  const below = await groundHeights(ground, gapCells, rect);
  return [bands[0].map((top, at) => Math.max(0, top - below[at]))];
}

/** TIFF's predictor 3: each row's bytes by significance, and then as differences. */
function floatBytes(values: Float32Array): Uint8Array<ArrayBuffer> {
  for (let at = 0; at < values.length; at++) if (values[at] !== values[at]) values[at] = NO_DATA;
  const words = new Int32Array(values.buffer);
  const bytes = new Uint8Array(values.byteLength);
  for (let row = 0; row < TIFF_TILE; row++) {
    const first = (TIFF_TILE - 1 - row) * TIFF_TILE;
    // Each run of bytes follows the last byte of the run before it.
    let previous = words[first + TIFF_TILE - 1] >>> 8;
    for (let at = first, to = 4 * row * TIFF_TILE; at < first + TIFF_TILE; at++, to++) {
      const word = words[at];
      bytes[to] = (word >> 24) - (previous >> 24);
      bytes[to + TIFF_TILE] = (word >> 16) - (previous >> 16);
      bytes[to + 2 * TIFF_TILE] = (word >> 8) - (previous >> 8);
      bytes[to + 3 * TIFF_TILE] = word - previous;
      previous = word;
    }
  }
  return bytes;
}

function colourBytes(bands: Float32Array[], factor: number): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8ClampedArray(4 * TIFF_TILE ** 2);
  for (let at = 0; at < TIFF_TILE ** 2; at++) {
    if (Number.isNaN(bands[2][at])) continue;
    const column = at % TIFF_TILE;
    const to = 4 * (TIFF_TILE * (TIFF_TILE - 1) - (at - column) + column);
    for (let band = 0; band < 3; band++) bytes[to + band] = bands[band][at] * factor;
    bytes[to + 3] = 255;
  }
  return new Uint8Array(bytes.buffer);
}

async function deflate(bytes: Uint8Array<ArrayBuffer>): Promise<Uint8Array> {
  const stream = new Blob([bytes]).stream().pipeThrough(new CompressionStream('deflate'));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

export async function rasterTiles(request: RasterRequest): Promise<Uint8Array[]> {
  const bands = await bandsOf(request);
  const tiles = request.corners.map(([left, bottom]) => {
    const rect = { left, bottom, width: TIFF_TILE, height: TIFF_TILE };
    const own = bands.map((band) => cutOut(band, request.ground.rect, rect));
    return deflate(own.length > 1 ? colourBytes(own, request.factor) : floatBytes(own[0]));
  });
  return Promise.all(tiles);
}
