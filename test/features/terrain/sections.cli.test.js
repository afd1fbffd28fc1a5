import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { stillpoint, temporaryFolder } from '../../support/command.js';
import { lasFile } from '../../support/las-file.js';
import { api, writerIn } from '../../support/node-api.js';
import { hasOracles } from '../../support/oracles.js';
import { readDxf } from '../../support/read-dxf.js';
import { onMap, ROOM_ORIGIN, roomPoints } from '../../support/room.js';

const folder = temporaryFolder();
const at = (name) => join(folder, name);
const write = writerIn(folder);
const noise = [0, 1, 2, 3].map((step) => {
  const [x, y, z] = onMap(1 + step / 10, 2, 1.2);
  return { x, y, z, classification: 7 };
});
const points = roomPoints(1500);
const room = at('room.still');
const apart = (a, b) => Math.hypot(...b.map((own, axis) => own - a[axis]));
const line = [onMap(0.5, 1), onMap(1.5, 1), onMap(1.5, 3)].map(([x, y]) => [x, y]);
const threads = 1;

beforeAll(() =>
  api.buildArchive(
    write('room.las', lasFile([...points, ...noise], { offset: ROOM_ORIGIN })),
    room,
    { threads, unit: 'm' },
  ),
);

describe.runIf(hasOracles)('ezdxf reads', () => {
  let plan, placed, flat, printed;
  beforeAll(async () => {
    printed = await stillpoint('floor-plan', room, '-o', at('plan.dxf'), '--height', '101.2');
    const lengths = { interval: 0.75, width: 14, thickness: 0.1 };
    await api.exportCrossSections(room, at('placed.dxf'), { line, ...lengths, threads });
    const flags = Object.entries(lengths).flatMap(([name, value]) => [`--${name}`, `${value}`]);
    await stillpoint(
      'sections',
      room,
      '-o',
      at('flat.dxf'),
      '--line',
      `${line}`,
      '--flat',
      '--classes',
      '2',
      ...flags,
    );
    [plan, placed, flat] = await readDxf(
      ...['plan', 'placed', 'flat'].map((name) => at(`${name}.dxf`)),
    );
  });

  test('a floor plan with sharp corners, an open door and a closed column', () => {
    expect(plan).toMatchObject({ faults: [], unit: 6 });
    expect(printed.stdout).toContain(`${plan.points.length} points and 2 lines`);
    const [walls, column] = plan.lines.toSorted((a, b) => a.closed - b.closed);
    expect([walls.closed, column.closed]).toEqual([false, true]);
    const corners = [
      [2, 0],
      [0, 0],
      [0, 4],
      [6, 4],
      [6, 0],
      [3, 0],
    ].map(([u, v]) => onMap(u, v, 1.2));
    if (apart(walls.vertices[0], corners[0]) > 0.5) walls.vertices.reverse();
    const errors = walls.vertices.map((vertex, index) => apart(vertex, corners[index]));
    expect(errors.length).toBe(6);
    expect(Math.max(...errors.slice(1, -1))).toBeLessThan(0.003);
    expect(Math.max(...errors)).toBeLessThan(0.08);
    for (const vertex of column.vertices)
      expect(Math.abs(apart(vertex, onMap(4, 2, 1.2)) - 0.3)).toBeLessThan(0.02);
  });

  test('one real point of the slice for each cell, and no noise', () => {
    const slice = points.filter(({ z }) => Math.abs(z - 101.2) <= 0.0505);
    const nearest = ([x, y], all) =>
      Math.sqrt(
        all.reduce((least, own) => Math.min(least, (own[0] - x) ** 2 + (own[1] - y) ** 2), 9),
      );
    const places = slice.map(({ x, y }) => [x, y]);
    const drawn = plan.points.map(([x, y]) => [x, y]);
    expect(Math.max(...drawn.map((own) => nearest(own, places)))).toBeLessThan(0.001);
    expect(places.filter((own) => nearest(own, drawn) > 0.03).length).toBeLessThan(5);
    expect(drawn.length).toBeLessThan(0.6 * slice.length);
    expect(printed.stderr).toMatch(/classed as noise\) left out/);
  });

  test('cross-sections at right angles to each leg of their line', () => {
    expect(placed).toMatchObject({ faults: [], labels: ['0', '0.75', '1.5', '2.25', '3'] });
    const vertices = placed.lines.flatMap((own) => own.vertices);
    const feet = [
      [0.5, 0],
      [0.5, 4],
      [1.25, 0],
      [1.25, 4],
      [0, 1.5],
      [6, 1.5],
      [0, 3],
      [6, 3],
    ];
    for (const [u, v] of feet)
      expect(Math.min(...vertices.map((own) => apart(own, onMap(u, v))))).toBeLessThan(0.005);
  });

  test('flat cross-sections of one class, with the right of the line to the right', () => {
    expect(flat.lines.length).toBe(5);
    // The first leg has 3 m of floor to its left and 1 m to its right; the second, 1.5 m and 4.5 m.
    flat.lines.forEach(({ vertices }, index) => {
      const offsets = vertices.map(([x]) => x - 17.5 * index).sort((a, b) => a - b);
      expect(apart(offsets, index < 2 ? [-3, 1] : [-1.5, 4.5])).toBeLessThan(0.12);
      for (const [, y, z] of vertices) expect(apart([y, z], [100, 0])).toBeLessThan(0.005);
    });
  });
});

test('wrong settings and cuts without points are refused, and leave no file', async () => {
  const output = at('no.dxf');
  const degrees = write('degrees.xyz', '9 48 0\n9.1 48 0\n9 48.1 0\n');
  const refusals = [
    [
      () => api.exportFloorPlan(room, output, { height: 1.2, threads }),
      /room\.still: no point lies within 0.05 of the height 1.2/,
    ],
    [
      () => api.exportFloorPlan(room, at('no.dwg'), { height: 101 }),
      /no\.dwg: the output must end in \.dxf/,
    ],
    [() => api.exportFloorPlan(room, output, { height: 101, cell: 0 }), /"cell" must be a length/],
    [
      () => api.exportCrossSections(room, output, { line: [line[0], line[0]] }),
      /two or more different corners/,
    ],
    [
      () => api.exportCrossSections(room, output, { line, interval: 1e-9 }),
      /more than 100000 sections/,
    ],
    [
      () => api.exportFloorPlan(degrees, output, { height: 0, crs: 'EPSG:4326', threads }),
      /degrees\.xyz: its x and y are not lengths/,
    ],
    [
      () => api.exportFloorPlan(degrees, output, { height: 0, classes: [2], threads }),
      /it has no classes/,
    ],
  ];
  for (const [run, message] of refusals) await expect(run()).rejects.toThrow(message);
  expect(readdirSync(folder).filter((name) => /^\.?no\./.test(name))).toEqual([]);
});
