import { expect, test } from 'vitest';
import { stillpoint, temporaryFolder } from '../../support/command.js';
import { lasFile } from '../../support/las-file.js';
import { api, writerIn } from '../../support/node-api.js';

const write = writerIn(temporaryFolder());
const [WEST, SOUTH] = [500_000, 5_400_000];

/** On a slope, a cone 3 m high and 8 m across, and beside it a pit 1 m deep and 4 m across. */
const points = Array.from({ length: 300 * 150 }, (_, index) => {
  const [x, y] = [(index % 300) / 10, Math.floor(index / 300) / 10];
  const cone = (east, radius, height) =>
    height * Math.max(0, 1 - Math.hypot(x - east, y - 7) / radius);
  return { x: WEST + x, y: SOUTH + y, z: 50 + 0.1 * x + cone(7, 4, 3) - cone(22, 2, 1) };
});
const input = write('heaps.las', lasFile(points, { offset: [WEST, SOUTH, 0] }));
const ring = (west, side = 10) =>
  `(${[
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 1],
    [0, 0],
  ].map(([u, v]) => `${WEST + west + side * u} ${SOUTH + 2 + side * v}`)})`;
const polygon = write('sites.wkt', `MULTIPOLYGON((${ring(2)}), (${ring(17)}))`);
const expectNear = (actual, expected) =>
  expect(Math.abs(actual - expected)).toBeLessThan(0.1 + 0.005 * expected);

test('volume measures each polygon against the plane through its corners', async () => {
  const { stdout } = await stillpoint(
    'volume',
    input,
    '--polygon',
    polygon,
    '--json',
    '--unit',
    'm',
    '--threads',
    '1',
  );
  const {
    volumes: [heap, pit],
    unit,
  } = JSON.parse(stdout);
  expect([unit, heap.planArea]).toEqual(['metre', 100]);
  expectNear(heap.cut - heap.fill, (Math.PI * 16 * 3) / 3);
  expectNear(pit.fill - pit.cut, (Math.PI * 4 * 1) / 3);
});

test('a base may be a height, and is needed where a corner has no points', async () => {
  const { volumes } = await api.measureVolumes(input, { polygon, base: 50, threads: 1 });
  expectNear(volumes[0].cut, 16 * Math.PI + 100 * 0.7);
  const beyond = write('beyond.wkt', `POLYGON(${ring(25)})`);
  await expect(api.measureVolumes(input, { polygon: beyond, threads: 1 })).rejects.toThrow(
    'heaps.las: no point lies near a corner of polygon 1',
  );
  const holed = write('holed.wkt', `POLYGON(${ring(2)}, ${ring(3, 1)})`);
  await expect(api.measureVolumes(input, { polygon: holed })).rejects.toThrow(
    'holed.wkt: a polygon has a hole',
  );
});
