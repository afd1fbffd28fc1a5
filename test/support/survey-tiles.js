import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { lasFile } from './las-file.js';

export const TILE_METRES = 100;

/** A square of rolling ground, `side` points wide, whose points each have their own `gpsTime`. */
export function tilePoints(column, row, side) {
  return Array.from({ length: side * side }, (_, index) => {
    const x = (column + (index % side) / side) * TILE_METRES;
    const y = (row + Math.floor(index / side) / side) * TILE_METRES;
    const z = 5 * Math.sin(x / 30) * Math.cos(y / 20);
    const gpsTime = 1e6 * (10 * row + column) + index;
    return { x, y, z, gpsTime, red: 60000, green: 6000 * column, blue: 6000 * row };
  });
}

/** Writes a grid of LAS tiles, each with its own offset. Returns their paths. */
export function writeTiles(folder, columns, rows, sideOf) {
  mkdirSync(folder, { recursive: true });
  return Array.from({ length: columns * rows }, (_, index) => {
    const [column, row] = [index % columns, Math.floor(index / columns)];
    const path = join(folder, `tile-${column}-${row}.las`);
    const offset = [column * TILE_METRES, row * TILE_METRES, 0];
    writeFileSync(path, lasFile(tilePoints(column, row, sideOf(index)), { offset }));
    return path;
  });
}
