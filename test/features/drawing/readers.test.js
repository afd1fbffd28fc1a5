import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { simplify } from '../../../engine/features/drawing/model/simplify.ts';
import { readDrawing } from '../../../engine/features/drawing/worker/read-drawing.ts';
import { temporaryFolder } from '../../support/command.js';
import { hasOracles, oracle } from '../../support/oracles.js';
import { block, dxfOf, point, record } from './dxf-text.js';

const folder = temporaryFolder();

/** The file as it is read, with `lines` of `{ corners, label, colour, group }`. */
async function read(name, content, { others = {}, projection = '', ...statement } = {}) {
  const files = {
    name,
    format: name.split('.').at(-1),
    file: new Blob([content]),
    others: new Map(Object.entries(others).map(([path, own]) => [path, new Blob([own])])),
    missing: new Map([['a.dbf', 'it was not among the files that were opened']]),
    projection,
  };
  const file = await readDrawing(files, statement);
  const { positions, starts, labels, colours, groups } = file.paths;
  const lines = labels.map((label, path) => ({
    label,
    colour: colours[path],
    group: groups.find(({ endPath }) => path < endPath).name,
    corners: Array.from({ length: starts[path + 1] - starts[path] }, (_, vertex) => [
      ...positions.subarray(3 * (starts[path] + vertex), 3 * (starts[path] + vertex + 1)),
    ]),
  }));
  return { ...file, lines };
}

function distanceToLine(place, corners) {
  const distances = corners.map((a, index) => {
    const run = (corners[index + 1] ?? a).map((value, axis) => value - a[axis]);
    const along = run.reduce((sum, value, axis) => sum + value * (place[axis] - a[axis]), 0);
    const share = Math.max(0, Math.min(1, along / Math.hypot(...run) ** 2 || 0));
    return Math.hypot(...a.map((value, axis) => value + share * run[axis] - place[axis]));
  });
  return Math.min(...distances);
}

const line = (from, to, ...more) => record('LINE', ...more, ...point(10, from), ...point(11, to));
const insert = (name, at, ...more) => record('INSERT', 2, name, ...point(10, at), ...more);
const vertex = (at, ...more) => record('VERTEX', ...point(10, at), ...more);

describe('DXF', () => {
  test.runIf(hasOracles)('curves, planes and nested blocks lie where GDAL puts them', async () => {
    const tilted = point(210, [0.6, 0, 0.8]);
    const entities = [
      line([512345.678, 5412345.678, 301.5], [512350, 5412340, 302]),
      record(
        'LWPOLYLINE',
        90,
        3,
        70,
        1,
        38,
        7,
        10,
        0,
        20,
        0,
        42,
        0.7,
        10,
        9,
        20,
        1,
        42,
        -1.8,
        10,
        4,
        20,
        8,
      ),
      record('LWPOLYLINE', 90, 2, 38, 3, 10, 1, 20, 2, 10, 5, 20, 6, ...tilted),
      [
        record('POLYLINE', 66, 1, 70, 8),
        vertex([1, 2, 3]),
        vertex([4, 6, 9]),
        record('SEQEND'),
      ].join('\n'),
      record('CIRCLE', ...point(10, [5, 6, 2]), 40, 4, ...point(210, [0, 0, -1])),
      record('ARC', ...point(10, [5, 6, 2]), 40, 4, 50, 300, 51, 45, ...tilted),
      record('ELLIPSE', ...point(10, [3, 3, 1]), ...point(11, [3, 4]), 40, 0.5, 41, 0.5, 42, 4),
      record(
        'SPLINE',
        ...[70, 4, 71, 2, 72, 7, 73, 4],
        ...[0, 0, 0, 1, 3, 3, 3].flatMap((knot) => [40, knot]),
        ...[1, 2.5, 1, 1].flatMap((weight) => [41, weight]),
        ...[
          [0, 0, 0],
          [2, 5, 1],
          [6, 5, 2],
          [9, 0, 0],
        ].flatMap((at) => point(10, at)),
      ),
      insert('outer', [100, 200, 5], 41, 2, 42, -3, 43, 2, 50, 30),
    ];
    const blocks = [
      block('inner', [1, 1], line([1, 1], [4, 2, 1])),
      block('outer', [0, 0], insert('inner', [10, 0], 50, 45)),
    ];
    const path = join(folder, 'shapes.dxf');
    writeFileSync(path, dxfOf(entities, { blocks }));
    const options = ['-explodecollections', '-dim', 'XYZ', '--config', 'OGR_ARC_STEPSIZE', '1'];
    const { features } = JSON.parse(
      await oracle('ogr2ogr', '-f', 'GeoJSON', '/vsistdout/', path, ...options),
    );
    const { lines, warnings } = await read('shapes.dxf', readFileSync(path));
    expect([lines.length, features.length, warnings]).toEqual([9, 9, []]);
    features.forEach(({ geometry: { coordinates } }, index) => {
      const { corners } = lines[index];
      const apart = [
        ...coordinates.map((place) => distanceToLine(place, corners)),
        ...corners.map((place) => distanceToLine(place, coordinates)),
      ];
      expect(Math.max(...apart), entities[index]).toBeLessThan(index === 7 ? 0.05 : 0.003);
    });
  });

  test('layers, colours, texts and the unit are read', async () => {
    const text = dxfOf(
      [
        line([0, 0], [1, 0], 8, 'Wälle'),
        line([0, 0], [1, 0], 8, 'Wälle', 420, 0x123456),
        insert('MARK', [5, 5], 8, 'off', 62, 5, 70, 2, 44, 10),
        record('TEXT', ...point(10, [0, 0]), ...point(11, [2, 3]), 72, 1, 1, '<b>45%%d \\U+03A9'),
        record(
          'MTEXT',
          ...point(10, [1, 1]),
          3,
          '{\\fArial|b1;Room}\\P',
          1,
          '\\H2x;\\S1#2; \\{a\\}',
        ),
        line([0, 0], [1, 0], 67, 1),
        record('HATCH', 8, '0'),
      ],
      {
        header: [9, '$INSUNITS', 70, 4],
        layers: [
          ['Wälle', 1],
          ['Off', -3],
        ],
        blocks: [block('mark', [0, 0], line([0, 0], [1, 1], 62, 0))],
      },
    );
    const file = await read('a.dxf', Buffer.from(text.replaceAll('\n', '\r\n'), 'latin1'));
    expect(file.lines).toMatchObject([
      { group: 'Wälle', colour: 0xff0000 },
      { group: 'Wälle', colour: 0x123456 },
      {
        group: 'Off',
        colour: 0x0000ff,
        corners: [
          [5, 5, 0],
          [6, 6, 0],
        ],
      },
      {
        group: 'Off',
        corners: [
          [15, 5, 0],
          [16, 6, 0],
        ],
      },
      { label: '<b>45° Ω', corners: [[2, 3, 0]] },
      { label: 'Room 1/2 {a}' },
    ]);
    expect(file.paths.groups.map(({ hidden }) => hidden)).toEqual([false, true, false]);
    expect(file).toMatchObject({
      metresPerUnit: 0.001,
      warnings: ['left out: HATCH entities (1)'],
    });
  });

  test('a damaged file shows what it can, and says what is missing', async () => {
    const whole = dxfOf(
      [line([0, 0], [1, 0]), line([0, 'x'], [1, 0]), insert('a', [0, 0]), insert('b', [0, 0])],
      {
        blocks: [block('a', [0, 0], line([7, 7], [8, 8]), insert('a', [1, 1]))],
      },
    );
    const { lines, warnings } = await read('a.dxf', whole);
    expect(lines.length).toBe(2);
    expect(warnings.join()).toMatch(
      /invalid coordinates \(1\).*contain themselves.*does not define/,
    );
    for (let length = 0; length < whole.indexOf('ENDSEC\n0\nEOF'); length += 3) {
      const outcome = await read('a.dxf', whole.slice(0, length)).catch((error) => error);
      expect(outcome.message ?? outcome.warnings[0]).toMatch(/^a\.dxf: |cut short/);
    }
    await expect(read('a.dxf', 'AutoCAD Binary DXF\r\n')).rejects.toThrow(/a\.dxf: .*ASCII/);
    await expect(read('a.dxf', dxfOf([record('HATCH')]))).rejects.toThrow(/no lines.*HATCH/);
  });

  test('a stated unit and up axis are applied', async () => {
    const statement = { crs: 'EPSG:25832', unit: 'mm', up: 'y' };
    const { lines, crs } = await read(
      'a.dxf',
      dxfOf([line([1000, 2000, 3000], [0, 0])]),
      statement,
    );
    expect([lines[0].corners[0], crs.epsg]).toEqual([[1, -3, 2], 25832]);
  });
});

const OUTLINE = [
  [0, 0, 5],
  [0, 9, 5],
  [9, 9, 6],
  [9, 0, 6],
  [0, 0, 5],
];
const HOLE = [
  [2, 2, 5],
  [4, 2, 5],
  [4, 4, 5],
  [2, 2, 5],
];
const feature = (type, coordinates, properties) => ({
  type: 'Feature',
  properties,
  geometry: { type, coordinates },
});
const collection = (features, more) =>
  JSON.stringify({ type: 'FeatureCollection', features, ...more });

describe('GeoJSON', () => {
  test('every geometry is read, with its label and colour, and the rest is counted', async () => {
    const text = collection([
      feature('MultiPolygon', [[OUTLINE, HOLE]], { NAME: 'Plot 7', stroke: '#0f8' }),
      feature(
        'MultiPoint',
        [
          [1, 2],
          [3, 4, 5],
        ],
        null,
      ),
      { type: 'Feature', geometry: null },
      {
        type: 'GeometryCollection',
        geometries: [{ type: 'LineString', coordinates: HOLE.slice(1) }],
      },
      feature('LineString', [
        [1, 2],
        ['3', 4],
      ]),
      feature('Circle', [1, 2]),
    ]);
    const { lines, mayBeDegrees, warnings } = await read('a.geojson', `\ufeff${text}`);
    expect(lines.map(({ corners }) => corners)).toEqual([
      OUTLINE,
      HOLE,
      [[1, 2, 0]],
      [[3, 4, 5]],
      HOLE.slice(1),
    ]);
    expect(lines[0]).toMatchObject({ label: 'Plot 7', colour: 0x00ff88 });
    expect(mayBeDegrees).toBe(true);
    expect(warnings.join()).toMatch(
      /invalid coordinates \(1\), features that are not valid GeoJSON \(1\)/,
    );
  });

  test('its system is the one that it names, and damage is refused by name', async () => {
    const crs = { type: 'name', properties: { name: 'urn:ogc:def:crs:EPSG::25832' } };
    const text = collection([feature('Point', [1, 2])], { crs });
    expect(await read('a.geojson', text)).toMatchObject({
      crs: { epsg: 25832 },
      mayBeDegrees: false,
    });
    await expect(read('a.geojson', text.slice(0, -9))).rejects.toThrow(/^a\.geojson: .*cut short/);
    await expect(read('a.geojson', '[1]')).rejects.toThrow(/not GeoJSON/);
    const nested = `${'{"type":"GeometryCollection","geometries":['.repeat(99)}${']}'.repeat(99)}`;
    await expect(read('a.geojson', nested)).rejects.toThrow(/nested over 32/);
  });
});

test.runIf(hasOracles)(
  "a shapefile that GDAL wrote gives GDAL's rings, labels and system",
  async () => {
    const source = join(folder, 'source.geojson');
    const plots = ['Großer Hof', 'B'].map((name) => feature('Polygon', [OUTLINE, HOLE], { name }));
    writeFileSync(source, collection(plots));
    await oracle('ogr2ogr', '-a_srs', 'EPSG:25832', join(folder, 'a.shp'), source);
    const [shp, dbf, prj] = ['shp', 'dbf', 'prj'].map((own) =>
      readFileSync(join(folder, `a.${own}`)),
    );
    const whole = await read('a.shp', shp, { others: { 'a.dbf': dbf }, projection: `${prj}` });
    expect(whole).toMatchObject({ crs: { epsg: 25832 }, warnings: [] });
    expect(whole.lines.map(({ corners }) => corners)).toEqual([OUTLINE, HOLE, OUTLINE, HOLE]);
    expect(whole.lines.map(({ label }) => label)).toEqual(['Großer Hof', '', 'B', '']);

    const cut = await read('a.shp', shp.subarray(0, -30));
    expect(cut.lines.length).toBe(2);
    expect(cut.warnings.join()).toMatch(
      /cut short.*\.dbf table could not be read: it was not among/,
    );
    for (let at = 100; at < 170; at++) {
      const outcome = await read('a.shp', shp.with(at, 255), {
        others: { 'a.dbf': dbf.with(at - 100, 255) },
      }).catch((error) => error);
      expect(outcome.message ?? 'a.shp: ').toMatch(/^a\.shp: /);
    }
  },
);

test('a line with too many corners keeps those that matter, and says how far it is off', () => {
  const circle = Array.from({ length: 721 }, (_, step) => {
    const angle = ((step % 720) * Math.PI) / 360;
    return [Math.cos(angle), Math.sin(angle), 0];
  });
  const { corners, deviation } = simplify(circle, 9);
  expect(corners.length).toBe(9);
  expect(deviation).toBeCloseTo(1 - Math.cos(Math.PI / 8), 6);
  expect(
    simplify(
      [
        [0, 0, 0],
        [1, 1, 5],
        [2, 2, 0],
        [2, 3, 0],
      ],
      9,
    ),
  ).toEqual({
    corners: [
      [0, 0, 0],
      [2, 2, 0],
      [2, 3, 0],
    ],
    deviation: 0,
  });
});
