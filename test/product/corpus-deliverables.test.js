/** Other programs read every file that a surveyor delivers, from every scan of the corpus. */
import { closeSync, openSync, writeSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { writeContours } from '../../engine/features/terrain/write-contours.ts';
import { writeGrid } from '../../engine/features/terrain/write-grid.ts';
import { checkWritten, expectCopc, expectE57, expectLaz } from '../support/check-written.js';
import { temporaryFolder } from '../support/command.js';
import { corpusEntries, corpusPath, hasCorpus } from '../support/corpus.js';
import { hasOracles } from '../support/oracles.js';
import { inspect, pathSource, pool } from '../support/scans.js';

const folder = temporaryFolder();
const LINE_FORMATS = ['dxf', 'geojson', 'shp'];
const ignore = () => {};
const lineCounts = new Map();

/** About 50 cells and 8 levels, whatever the scan's size. A power of two divides exactly. */
function lengthsOf({ min, max }, { crs }) {
  const [width, depth, height] = max.map((own, axis) => own - min[axis] || 1);
  const round = (length) => 2 ** Math.round(Math.log2(length));
  // Where x and y are degrees, a cell is given in metres.
  const side = Math.max(width, depth) * (crs?.unit === 'degree' ? 1e5 : 1);
  return { cell: round(Math.max(side, 1) / 50), interval: round(height / 8) };
}

async function writeTerrain(entry, stem) {
  const { plan } = await inspect(pathSource(`${stem}.las`));
  const { cell, interval } = lengthsOf(entry, plan.schema);
  const files = [];
  function outputTo(ending) {
    const file = files[files.push(openSync(`${stem}.${ending}`, 'w')) - 1];
    return { write: ({ data, position }) => writeSync(file, data, 0, data.length, position) };
  }
  const jobFor = (name) => ({
    pool,
    name,
    members: [plan],
    coordinates: plan.schema,
    spillFolder: `${stem}-${name}`,
    warn: ignore,
  });
  await writeGrid(jobFor('top'), outputTo('tif'), { surface: 'top', cell, maxGap: 0 }, ignore);
  const sidecars = { shx: outputTo('shx'), dbf: outputTo('dbf'), prj: outputTo('prj') };
  for (const format of LINE_FORMATS) {
    const target = { format, output: outputTo(format), sidecars };
    const { lines } = await writeContours(
      jobFor(format),
      target,
      { cell, interval, maxGap: 8 * cell },
      ignore,
    );
    lineCounts.set(entry.file, lines);
  }
  files.forEach((file) => closeSync(file));
  return ['tif', ...LINE_FORMATS];
}

describe.skipIf(!hasCorpus || !hasOracles)('other programs read', () => {
  let found;
  beforeAll(async () => {
    const scans = corpusEntries.map((entry) => ({
      name: entry.file,
      source: pathSource(corpusPath(entry.file)),
      formats: ['laz', 'copc.laz', 'e57'],
      writeMore: (stem) => writeTerrain(entry, stem),
    }));
    found = await checkWritten(scans, folder);
  }, 900_000);

  test.each(corpusEntries)('LAZ, COPC and E57 from $file', ({ file, points }) => {
    expectLaz(found.get(`${file} laz`));
    expectCopc(found.get(`${file} copc.laz`), points);
    expectE57(found.get(`${file} e57`), points);
  });

  test.each(corpusEntries)('GeoTIFF, DXF, GeoJSON and a shapefile from $file', ({ file }) => {
    expect(found.get(`${file} tif`)).toEqual({ wrongCells: 0 });
    const [{ faults, ...dxf }, ...others] = LINE_FORMATS.map((own) => found.get(`${file} ${own}`));
    expect([faults, dxf.lines], dxf.error).toEqual([[], lineCounts.get(file)]);
    expect(others).toEqual([dxf, dxf]);
  });

  test('contours from most of the scans', () => {
    expect([...lineCounts.values()].filter(Boolean).length).toBeGreaterThan(
      0.6 * corpusEntries.length,
    );
  });
});
