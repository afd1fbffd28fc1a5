/** A scan with no colour takes it from photographs. What each camera sees is worked out by rays. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import jpeg from 'jpeg-js';
import { PNG } from 'pngjs';
import { expect, test } from 'vitest';
import { stillpoint, temporaryFolder } from '../../support/command.js';
import { writeE57 } from '../../support/e57-file.js';
import { readWithCopc } from '../../support/exports.js';
import { inspect, pathSource, readTree } from '../../support/scans.js';
import { CAMERAS, imageXml, pngOf, poseXml, POSITION_FIELDS, SITE } from './marked-scan.js';

const folder = temporaryFolder();
const [scan, output] = ['yard.e57', 'yard.still'].map((name) => join(folder, name));

/** A green floor that runs far out, a blue wall at x = 8, and a red board at x = 4. */
const SURFACES = [
  { colour: [0, 200, 0], axis: 2, at: -1.5, min: [-30, -5], max: [7.9, 5], step: 0.1 },
  { colour: [0, 0, 200], axis: 0, at: 8, min: [-5, -1.4], max: [5, 3], step: 0.05 },
  { colour: [200, 0, 0], axis: 0, at: 4, min: [-1, -0.2], max: [1, 1], step: 0.05 },
];
const across = (axis) => [0, 1, 2].filter((own) => own !== axis);

function firstHit(eye, direction) {
  const hits = SURFACES.map((surface) => {
    const { axis, at, min, max } = surface;
    const length = (at - eye[axis]) / direction[axis];
    const place = across(axis).map((own) => eye[own] + length * direction[own]);
    const inside = place.every((own, i) => own > min[i] - 0.02 && own < max[i] + 0.02);
    return { surface, length: length > 0 && inside ? length : Infinity };
  });
  return hits.filter(({ length }) => length < Infinity).sort((a, b) => a.length - b.length)[0]
    ?.surface;
}

const panoramaFrom = (eye) =>
  pngOf(
    720,
    360,
    (x, y) => firstHit(eye, CAMERAS.spherical.ray(x + 0.5, y + 0.5))?.colour ?? [0, 200, 0],
  );

const points = SURFACES.flatMap(({ axis, at, min, max, step }) => {
  const own = [];
  for (let u = min[0]; u < max[0] + 1e-6; u += step) {
    for (let v = min[1]; v < max[1] + 1e-6; v += step) {
      const [x, y, z] = [u, v].toSpliced(axis, 0, at);
      own.push({ x, y, z });
    }
  }
  return own;
});
const scans = [{ points, fields: POSITION_FIELDS, about: { pose: poseXml(SITE) } }];
writeE57(scan, scans, { images: [imageXml('spherical', poseXml(SITE), panoramaFrom([0, 0, 0]))] });

async function colourise(...flags) {
  const { code, stdout, stderr } = await stillpoint(
    'colourise',
    scan,
    '-o',
    output,
    '--json',
    ...flags,
  );
  expect(code, stderr).toBe(0);
  const [tree] = (await inspect(pathSource(output))).trees;
  const all = (await readTree(tree)).map((own) => ({
    ...own,
    ...{ x: own.x - SITE[0], y: own.y - SITE[1], z: own.z - SITE[2] },
  }));
  return { report: JSON.parse(stdout), stderr, tree, all };
}

/** The different colours among the points, each channel as lit or not. */
const coloursOf = (some) => [
  ...new Set(
    some.map(({ red, green, blue, isColorInvalid }) =>
      isColorInvalid ? 'none' : [red, green, blue].map((own) => Number(own > 100)).join(''),
    ),
  ),
];
const isShaded = ({ x, y, z }, margin) =>
  x === 8 && Math.abs(y) < 2 + margin && Math.abs(z - 0.8) < 1.2 + margin;

test('points take the colour that the camera sees, and hidden ones take none', async () => {
  const { report, all, tree } = await colourise();
  const where = (test) => coloursOf(all.filter(test));
  expect(where((own) => isShaded(own, -0.15))).toEqual(['none']);
  const isInside = ({ y, z }) => Math.abs(y) < 4.8 && Math.abs(z - 0.8) < 2;
  expect(where((own) => own.x === 8 && isInside(own) && !isShaded(own, 0.15))).toEqual(['001']);
  expect(where(({ x, y, z }) => x === 4 && Math.abs(y) < 0.9 && z > -0.1 && z < 0.9)).toEqual([
    '100',
  ]);
  // Its far end is seen at under three degrees, and does not hide itself.
  expect(all.filter((own) => own.z === -1.5 && own.x < 7 && own.isColorInvalid)).toEqual([]);
  expect(where(({ x, z }) => z === -1.5 && x < 7)).toEqual(['010']);
  const coloured = all.filter(({ isColorInvalid }) => !isColorInvalid).length;
  expect(report).toEqual({ points: points.length, coloured });
  expect(tree.info.photographs).toHaveLength(1);

  await stillpoint('export', output, '-o', join(folder, 'yard.las'));
  const las = await readWithCopc(readFileSync(join(folder, 'yard.las')));
  expect(las.points('Green').filter(([green]) => green === 200 * 257).length).toBeGreaterThan(
    30_000,
  );
});

test('a JPEG panorama from a table fills in what the first camera could not see', async () => {
  const eye = [6, 0, 0];
  writeFileSync(join(folder, 'near.jpg'), jpeg.encode(PNG.sync.read(panoramaFrom(eye)), 90).data);
  writeFileSync(join(folder, 'broken.jpg'), 'no image');
  const place = eye.map((own, axis) => own + SITE[axis]);
  const rows = ['near.jpg', 'broken.jpg'].map((name) => `${name},${place},90`);
  writeFileSync(join(folder, 'poses.csv'), ['file,x,y,z,heading', ...rows].join('\n'));
  const { all, stderr } = await colourise('--panoramas', join(folder, 'poses.csv'));
  expect(coloursOf(all.filter((own) => isShaded(own, 0.2)))).toEqual(['001']);
  expect(stderr).toContain('broken.jpg is not a JPEG or a PNG');
});

test('a scan without photographs is refused by name', async () => {
  writeE57(join(folder, 'bare.e57'), [{ ...scans[0], points: points.slice(0, 9) }]);
  const { code, stderr } = await stillpoint('colourise', join(folder, 'bare.e57'), '-o', output);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/bare.e57: there is no photograph/)]);
});
