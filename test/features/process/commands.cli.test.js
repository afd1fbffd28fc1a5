import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { stillpoint, temporaryFolder } from '../../support/command.js';
import { lasFile } from '../../support/las-file.js';
import { api, writerIn } from '../../support/node-api.js';
import { pathSource, readScan } from '../../support/scans.js';

const folder = temporaryFolder();
const at = (name) => join(folder, name);
const slope = Array.from({ length: 1600 }, (_, index) => {
  const [x, y] = [(index % 40) / 10, Math.floor(index / 40) / 10];
  return {
    x: 500_000 + x,
    y: 5_400_000 + y,
    z: 0.75 * x,
    intensity: index,
    gpsTime: index / 8,
    red: 300,
  };
});
const strays = [1, 2, 3].map((step) => ({
  x: 500_000 + step,
  y: 5_400_002,
  z: 3 + 2 * step,
  intensity: 9999,
}));
const fileOf = (points) => lasFile(points, { offset: [500_000, 5_400_000, 0] });
const input = writerIn(folder)('slope.las', fileOf([...slope, ...strays]));
const pointsOf = async (name) => (await readScan(pathSource(at(name)))).points;
const run = (...args) => stillpoint(...args, '--threads', '1');
const apart = (a, b) => Math.hypot(a.x - b.x, a.y - b.y, a.z - b.z);

test('outliers drops the strays, and keeps every other record byte for byte', async () => {
  const { stdout } = await run('outliers', input, '-o', at('clean.las'));
  expect(stdout).toContain('1600 points, after removing 3');
  const recordsOf = (file) =>
    file
      .subarray(-36 * 1600)
      .toString('hex')
      .match(/.{72}/g)
      .sort();
  expect(recordsOf(readFileSync(at('clean.las')))).toEqual(recordsOf(fileOf(slope)));
});

test('thin leaves points a spacing apart, with none of the others farther than that', async () => {
  await run('thin', input, '-o', at('thin.laz'), '--spacing', '0.35');
  const kept = await pointsOf('thin.laz');
  const nearest = (from) =>
    Math.min(...kept.filter((own) => own !== from).map((own) => apart(from, own)));
  expect(Math.min(...kept.map(nearest))).toBeGreaterThanOrEqual(0.35);
  expect(Math.max(...slope.map(nearest))).toBeLessThan(0.35);
});

test('normals face the given place, and a stated axis is turned only once', async () => {
  const turned = writerIn(folder)(
    'y-up.xyz',
    slope.map(({ x, y, z }) => `${x - 5e5} ${z} ${5.4e6 - y}`).join('\n'),
  );
  await run('normals', turned, '-o', at('normals.ply'), '--up', 'y', '--towards', '0,0,-50');
  const points = await pointsOf('normals.ply');
  expect(points.length).toBe(1600);
  for (const { x, z, nx, ny, nz } of points)
    expect(Math.hypot(nx - 0.6, ny, nz + 0.8, z - 0.75 * x)).toBeLessThan(1e-3);
});

test('the functions write an archive, and refuse what is wrong before any work', async () => {
  const result = await api.removeOutliers(input, at('clean.still'), { sigmas: 3, threads: 1 });
  expect(result).toEqual({ points: 1600, removed: 3 });
  await expect(api.thinScan(input, at('no.las'), {})).rejects.toThrow('`spacing` must be a length');
  await expect(api.estimateNormals(input, at('no.obj'))).rejects.toThrow(
    /no\.obj: the output must end in/,
  );
  await expect(api.removeOutliers(input, input)).rejects.toThrow('would overwrite an input');
  expect(existsSync(at('no.las'))).toBe(false);
});
