import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { vec3 } from 'gl-matrix';
import { expect, test } from 'vitest';
import { readMeshSource } from '../../../engine/formats/mesh/read-mesh.ts';
import { stillpoint, temporaryFolder } from '../../support/command.js';
import { corpusPath, hasCorpus } from '../../support/corpus.js';
import { lasFile } from '../../support/las-file.js';
import { pathSource, readScan } from '../../support/scans.js';
import { at, siteFile } from '../../support/site.js';
import { asObjects, MOTION, mounds, scanOfModel } from './sites.js';
import { moved } from './trials.js';

const folder = temporaryFolder();
const path = (name) => join(folder, name);
const FOOT = 0.3048;

/** A LAS file whose keys state only that its unit is the foot. */
function lasInFeet(points) {
  const plain = lasFile(points);
  const keys = Buffer.from(Uint16Array.of(1, 1, 0, 2, 3076, 0, 1, 9002, 4099, 0, 1, 9002).buffer);
  const record = Buffer.alloc(54);
  record.write('LASF_Projection', 2);
  record.writeUInt16LE(34735, 18);
  record.writeUInt16LE(keys.length, 20);
  const bytes = Buffer.concat([plain.subarray(0, 375), record, keys, plain.subarray(375)]);
  bytes.writeUInt32LE(375 + 54 + keys.length, 96);
  bytes.writeUInt32LE(1, 100);
  return bytes;
}

test('takes a scan in feet onto a map in metres, and writes it in that system', async () => {
  const part = mounds({ seed: 1, west: 8 });
  const inFeet = part.map((point) => vec3.scale([], moved(point, MOTION), 1 / FOOT));
  writeFileSync(
    path('feet.las'),
    lasInFeet(asObjects(inFeet).map((own, gpsTime) => ({ ...own, gpsTime }))),
  );
  writeFileSync(
    path('map.las'),
    siteFile({ points: asObjects(mounds({ seed: 2, east: 22 }).map((own) => at(...own))) }),
  );
  const run = await stillpoint(
    'align',
    path('feet.las'),
    path('map.las'),
    '--json',
    '-o',
    path('moved.las'),
  );
  expect(run.code, run.stderr).toBe(0);
  const { matrix, rms, overlap, unit } = JSON.parse(run.stdout);
  expect([overlap, unit]).toEqual([expect.closeTo(14 / 22, 1), 'metre']);
  expect(rms).toBeLessThan(0.05);

  const { plan, points } = await readScan(pathSource(path('moved.las')));
  expect(plan.schema.crs.epsg).toBe(32633);
  expect(points).toHaveLength(part.length);
  const errors = points.flatMap(({ x, y, z, gpsTime }) =>
    [[x, y, z], moved(inFeet[gpsTime], matrix)].map((own) =>
      vec3.distance(own, at(...part[gpsTime])),
    ),
  );
  expect(Math.max(...errors)).toBeLessThan(0.03);
});

test('refuses unrelated scans in one line, and writes nothing', async () => {
  const files = [1, 2].map((site) => path(`site-${site}.las`));
  files.forEach((file, site) =>
    writeFileSync(file, lasFile(asObjects(mounds({ count: 3000, seed: 1, site })))),
  );
  const run = await stillpoint('align', ...files, '-o', path('refused.las'));
  expect(run).toEqual({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(
      /^stillpoint: \S+site-1\.las: no credible fit to \S+site-2\.las[^\n]*\n$/,
    ),
  });
  expect(existsSync(path('refused.las'))).toBe(false);
});

test('fits control points, and names the line that it cannot read', async () => {
  writeFileSync(path('pairs.txt'), '0 0 0 5 5 1\n1 0 0 5 7 1\n0 1 0 3 5 1\n');
  const { matrix, scale } = JSON.parse(
    (await stillpoint('fit-pairs', path('pairs.txt'), '--scale', '--json')).stdout,
  );
  expect([scale, ...moved([1, 1, 1], matrix)]).toEqual(
    [2, 3, 7, 3].map((own) => expect.closeTo(own, 9)),
  );
  writeFileSync(path('pairs.txt'), '0 0 0 5 5\n');
  expect((await stillpoint('fit-pairs', path('pairs.txt'))).stderr).toMatch(
    /pairs.txt: Line 1 must/,
  );
});

test('writes a set of stations where they belong', async () => {
  const part = mounds({ count: 4000, seed: 1 });
  const lifted = part.map(([x, y, z], gpsTime) => ({ x: x + 0.3, y, z: z + 0.2, gpsTime }));
  writeFileSync(path('one.las'), lasFile(asObjects(mounds({ count: 4000, seed: 2 }))));
  writeFileSync(path('two.las'), lasFile(lifted));
  const run = await stillpoint(
    'align-all',
    path('one.las'),
    path('two.las'),
    '--refine',
    '-o',
    folder,
  );
  expect(run.stdout, run.stderr).toMatch(/two.las on one.las: overlap \d+%/);
  const { points } = await readScan(pathSource(path('two-aligned.laz')));
  expect(
    Math.max(...points.map(({ x, y, z, gpsTime }) => vec3.distance([x, y, z], part[gpsTime]))),
  ).toBeLessThan(0.05);
});

test.skipIf(!hasCorpus)(
  'a scan of the outside of a house is aligned to its IFC model, and then lies on it',
  async () => {
    const ifc = corpusPath('../reference/models/IfcOpenHouse_IFC4.ifc');
    const seen = scanOfModel(
      await readMeshSource(pathSource(ifc), {}, new AbortController().signal),
    );
    writeFileSync(path('house.las'), lasFile(asObjects(seen.map((point) => moved(point, MOTION)))));
    const run = await stillpoint(
      'align',
      path('house.las'),
      ifc,
      '--json',
      '-o',
      path('placed.las'),
    );
    expect(run.code, run.stderr).toBe(0);
    const { matrix } = JSON.parse(run.stdout);
    expect(
      Math.max(...seen.map((point) => vec3.distance(moved(moved(point, MOTION), matrix), point))),
    ).toBeLessThan(0.02);

    const compared = await stillpoint(
      'compare',
      path('placed.las'),
      ifc,
      '-o',
      path('d.still'),
      '--json',
    );
    const { tolerance, elements } = JSON.parse(compared.stdout);
    expect(tolerance).toEqual({ length: 0.02, share: 1 });
    expect(elements.map(({ type }) => type)).toContainEqual(expect.stringMatching(/^IfcWall/));
    expect(elements.reduce((sum, { points }) => sum + points, 0)).toBe(seen.length);
  },
);
