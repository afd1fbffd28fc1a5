import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { withScratchAsync } from '../../../engine/base/scratch.ts';
import { rangeIndexTasks } from '../../../engine/building/worker/range-index-tasks.ts';
import { e57 } from '../../../engine/formats/e57/e57.ts';
import { samplePackets } from '../../../engine/formats/e57/packet-sample.ts';
import { PageReader } from '../../../engine/formats/e57/pages.ts';
import { writeRows } from '../../../engine/formats/e57/rows.ts';
import { pointsOfRecords } from '../../../engine/formats/records.ts';
import { openSource } from '../../../engine/io/open-source.ts';
import { corpusEntries, corpusPath, hasCorpus } from '../../support/corpus.js';
import { sealPages, USUAL_FIELDS, writeE57 } from '../../support/e57-file.js';
import { georeference } from '../../support/georeference.js';
import { checkMutations } from '../../support/mutations.js';
import { seededRandom } from '../../support/random.js';
import {
  blobSource,
  inspect,
  listPoints,
  pathSource,
  readScan,
  summaryOf,
} from '../../support/scans.js';

const folder = mkdtempSync(join(tmpdir(), 'stillpoint-e57-'));
afterAll(() => rmSync(folder, { recursive: true }));

let files = 0;
function write(scans, options) {
  const path = join(folder, `${files++}.e57`);
  writeE57(path, scans, options);
  return path;
}
const read = (scans, options) => readScan(pathSource(write(scans, options)));

const coordinates = (coding) => ({
  cartesianX: { from: 'x', ...coding },
  cartesianY: { from: 'y', ...coding },
  cartesianZ: { from: 'z', ...coding },
});
const FLOATS = coordinates({ float: 32 });
const colours = (coding) => ({
  colorRed: { from: 'red', ...coding },
  colorGreen: { from: 'green', ...coding },
  colorBlue: { from: 'blue', ...coding },
});
const line = (count) =>
  Array.from({ length: count }, (_, i) => ({ x: i, y: 2 * i, z: -i, red: i % 256 }));
const QUARTER_TURN = {
  rotation: { w: Math.SQRT1_2, x: 0, y: 0, z: Math.SQRT1_2 },
  translation: { x: 500000, y: 5400000, z: 300 },
};

describe('fields', () => {
  test('integers of every width come back, though their streams run out of step', async () => {
    const random = seededRandom(1);
    const widths = Array.from({ length: 54 }, (_, bits) => bits);
    const fields = { ...coordinates({ min: 0, max: 999 }), unbounded: {} };
    for (const bits of widths) fields[`w${bits}`] = { min: -7, max: 2 ** bits - 8 };
    const points = Array.from({ length: 700 }, (_, i) => {
      const point = { x: i, y: 999 - i, z: 5, unbounded: (i - 350) * 12345678901, scanIndex: 0 };
      for (const bits of widths) {
        point[`w${bits}`] = (i === 0 ? 2 ** bits - 1 : Math.floor(random() * 2 ** bits)) - 7;
      }
      return point;
    });
    expect((await read([{ points, fields, packetRecords: 13, ragged: random }])).points).toEqual(
      points,
    );
  });

  test('coordinates that need no arithmetic are kept exactly', async () => {
    const point = { x: Math.PI * 1e6, y: 0.1, z: -1e-9 };
    const doubles = await read([{ points: [point], fields: coordinates({ float: 64 }) }]);
    expect(doubles.points).toMatchObject([point]);
    const singles = await read([{ points: [point], fields: FLOATS }]);
    expect(singles.points[0].y).toBe(Math.fround(0.1));
    const fields = coordinates({ min: -9, max: 9, scale: 0.25, offset: 100 });
    const scaled = await read([{ points: [{ x: 99.75, y: 100, z: 102 }], fields }]);
    expect(scaled.points).toMatchObject([{ x: 99.75, y: 100, z: 102 }]);
    expect(scaled.plan.schema.step).toBe(0.25);
  });

  test('flagged and non-finite records are left out, with their attributes', async () => {
    const fields = {
      ...FLOATS,
      cartesianInvalidState: { from: 'state', min: 0, max: 2 },
      id: { min: 0, max: 9 },
    };
    const points = [{ state: 1 }, { id: 1 }, { state: 2 }, { x: NaN }, { z: Infinity }, { id: 5 }];
    expect((await read([{ points, fields }])).points.map(({ id }) => id)).toEqual([1, 5]);
  });

  test('a pose moves spherical points and turns their normals', async () => {
    const fields = {
      sphericalRange: { from: 'range', min: 0, max: 1e6, scale: 0.001 },
      sphericalAzimuth: { from: 'azimuth', float: 64 },
      sphericalElevation: { from: 'elevation', float: 64 },
      'nor:normalX': { from: 'nx', float: 32 },
      'nor:normalY': { float: 32 },
      'nor:normalZ': { float: 32 },
    };
    const points = [{ range: 10, azimuth: Math.PI / 2, elevation: Math.PI / 6, nx: 1 }];
    const scan = await read([{ points, fields, about: { pose: QUARTER_TURN } }]);
    const normal = { nx: expect.closeTo(0, 6), ny: 1, nz: 0 };
    expect(scan.points).toEqual([{ x: 499991.3397, y: 5400000, z: 305, ...normal, scanIndex: 0 }]);
    expect(scan.plan.schema.step).toBe(0.0001);
  });

  test('stations with different fields and limits share one schema', async () => {
    const { plan, points } = await read([
      {
        points: [{ x: 1, red: 255, green: 51, intensity: 1024, returnIndex: 0 }],
        fields: {
          ...USUAL_FIELDS,
          intensity: { min: 0, max: 4096 },
          returnIndex: { min: 0, max: 3 },
        },
        about: { name: 'Hall <1>' },
      },
      { points: [] },
      {
        points: [{ x: 2, red: 1, green: 0.2, intensity: 0, timeStamp: 1.5 }],
        fields: {
          ...FLOATS,
          ...colours({ float: 32, min: 0, max: 1 }),
          intensity: { float: 32 },
          timeStamp: { float: 64 },
        },
        about: { intensityLimits: { intensityMinimum: -1, intensityMaximum: 3 } },
      },
      { points: [{ x: 3 }], fields: FLOATS },
    ]);
    const shared = { red: 65535, green: 13107, blue: 0, intensity: 0.25 };
    expect(points).toMatchObject([
      { x: 1, ...shared, returnNumber: 1, timeStamp: 0, scanIndex: 0 },
      { x: 2, ...shared, timeStamp: 1.5, scanIndex: 2 },
      { x: 3, red: 0, scanIndex: 3 },
    ]);
    expect(plan.schema.stations).toEqual(['Hall <1>', 'Scan 2', 'Scan 3', 'Scan 4']);
    expect(plan.warnings).toEqual([expect.stringMatching(/no colour in 1 of its 3 scans/)]);
  });

  test('a scan whose fields all have one value needs no packets', async () => {
    const fields = coordinates({ min: 7, max: 7 });
    const bytes = readFileSync(write([{ points: [{ x: 7, y: 7, z: 7 }], fields }]));
    const offsetOfPackets = 48 + 16;
    bytes.fill(0, offsetOfPackets, offsetOfPackets + 8);
    const { points } = await readScan(blobSource(sealPages(bytes)));
    expect(points).toEqual([{ x: 7, y: 7, z: 7, scanIndex: 0 }]);
  });

  test('more than 256 stations keep their own indices', async () => {
    const scans = line(300).map((point) => ({ points: [point], fields: FLOATS }));
    expect((await read(scans)).points.every(({ x, scanIndex }) => x === scanIndex)).toBe(true);
  });

  test('a file that states no system is measured in metres', async () => {
    const { plan } = await read([{ points: [{ x: 1, y: 2, z: 3 }] }]);
    const focus = { min: [1, 2, 3], max: [1, 2, 3] };
    expect((await georeference({ ...plan.schema, focus })).frame).toEqual({ metresPerUnit: 1 });
  });

  test('the coordinate system is read, and images and text fields are skipped', async () => {
    const image =
      '<vectorChild type="Structure"><jpegImage type="Blob" fileOffset="9" length="9"/></vectorChild>';
    const editXml = (xml) =>
      xml.replace('</images2D>', `${image}$&`).replace(/<label [^>]*>/, '<label type="String"/>');
    const { plan, points } = await read(
      [{ points: line(2), fields: { label: { min: 0, max: 255 }, ...FLOATS } }],
      { about: { coordinateMetadata: 'EPSG:25832' }, editXml },
    );
    expect(plan.schema.crs).toEqual({ epsg: 25832, unit: 'metre', metresPerUnit: 1 });
    expect(points[1]).toEqual({ x: 1, y: 2, z: -1, scanIndex: 0 });
  });
});

describe('large scans', () => {
  const RECORDS = 1_500_000;
  // Each coordinate can be told from `id`, and varies as a scanner's does.
  const expected = (id) => [id % 1000, Math.floor(id / 1000) + (id % 3), (id % 997) + (id % 7)];
  function* sweep() {
    for (let id = 0; id < RECORDS; id++) {
      const [x, y, z] = expected(id);
      yield { x, y, z, id };
    }
  }
  const fields = {
    cartesianX: { from: 'x', min: -5, max: 2 ** 18 },
    cartesianY: { from: 'y', min: -3000, max: 2 ** 21 },
    cartesianZ: { from: 'z', min: 0, max: 1100 },
    id: { float: 64 },
  };

  /** Opens `ref` as a new worker would, and counts the bytes that each call reads. */
  async function open(ref, survey) {
    const { signal } = new AbortController();
    const inner = await openSource(ref, signal);
    let { plan } = await inspect(ref);
    if (survey) {
      const parts = Array.from({ length: plan.indexParts }, (_, part) =>
        rangeIndexTasks.indexPart({ plan, part }, { signal }),
      );
      plan = { ...plan, findings: survey(await Promise.all(parts)) };
    }
    return async (method, argument) => {
      let bytes = 0;
      const source = { ref, name: inner.name, size: inner.size };
      source.read = (offset, length, options) => (
        (bytes += length),
        inner.read(offset, length, options)
      );
      const { positions, attributes } = await withScratchAsync(async (scratch) =>
        pointsOfRecords(await e57[method](source, plan, argument, { signal, scratch }), plan),
      );
      const ids = attributes.get('id');
      const wrong = ids.filter((id, i) =>
        expected(id).some((value, axis) => positions[3 * i + axis] !== value),
      );
      return { ids, wrong: wrong.length, share: bytes / inner.size, rangeCount: plan.rangeCount };
    };
  }
  const SAMPLE = { part: 0, parts: 1, runs: 48, runLength: 100 };

  let path;
  beforeAll(() => void (path = write([{ points: sweep(), fields, packetRecords: 3001 }])));

  test('after a survey, the last range is read without walking to it', async () => {
    const ref = blobSource(readFileSync(path));
    const last = async (survey) => (await open(ref, survey))('read', 2);
    const [walked, indexRanges] = [await last(), await last((findings) => findings)];
    const misled = await last(([first, second]) => [first, second.slice(1)]);
    for (const { ids, wrong } of [indexRanges, misled])
      expect([ids[0], ids.length, wrong]).toEqual([walked.ids[0], walked.ids.length, 0]);
    expect(walked.share).toBeGreaterThan(0.95);
    expect(indexRanges.share).toBeLessThan(0.3);
  });

  test('ranges give every record once in any order, and a sample reads little', async () => {
    for (const ref of [pathSource(path), blobSource(readFileSync(path))]) {
      const call = await open(ref);
      const ranges = [];
      for (const range of [2, 0, 1]) ranges[range] = await call('read', range);
      expect(ranges.map(({ wrong, rangeCount }) => [wrong, rangeCount])).toEqual(
        Array(3).fill([0, 3]),
      );
      let next = 0;
      expect(ranges.every(({ ids }) => ids.every((id) => id === next++))).toBe(true);
      expect(next).toBe(RECORDS);
    }

    const { ids, wrong, share } = await (await open(pathSource(path)))('sample', SAMPLE);
    expect(wrong).toBe(0);
    expect(new Set(ids.map((id) => Math.floor((8 * id) / RECORDS))).size).toBe(8);
    expect(share).toBeLessThan(0.15);
  });

  test('a sample of streams that are out of step still has only true points', async () => {
    const path = write([{ points: sweep(), fields, packetRecords: 150, ragged: seededRandom(2) }]);
    const { ids, wrong } = await (await open(pathSource(path)))('sample', SAMPLE);
    expect([ids.length > 2000, wrong]).toEqual([true, 0]);
  });
});

describe('bad files', () => {
  const scans = () => [{ points: line(5000), packetRecords: 1000 }];
  const edited = (pattern, text) => read(scans(), { editXml: (xml) => xml.replace(pattern, text) });

  test.each([[[]], [[{ points: [] }]]])('a file with no points gives 0', async (empty) => {
    expect((await summaryOf(pathSource(write(empty)))).points).toBe(0);
  });

  test.each([
    [/recordCount="\d+"/, `recordCount="${2n ** 60n}"`, /claims 1152921504606846976 points/],
    [/recordCount="\d+"/, 'recordCount="5003"', /ends before the 5003 points/],
    ['<data3D', `${'<a>'.repeat(100000)}<data3D`, /nested more than 64 deep/],
    ['</prototype>', '', /XML is damaged/],
    [/cartesianY/g, 'why', /neither Cartesian nor spherical/],
    ['maximum="255"', 'maximum="-1"', /damaged description of colorRed/],
    [/<colorBlue[^>]*>/, '', /packet of points is damaged/],
  ])('fault %# is refused by name', async (pattern, text, reason) => {
    const failure = await edited(pattern, text).catch((error) => error);
    expect(failure).toMatchObject({ name: 'ScanError', file: expect.stringMatching(/\.e57$/) });
    expect(failure.reason).toMatch(reason);
  });

  test('a restart of the streams is read if it pads nothing, and else refused', async () => {
    const restarted = (packetRecords) => {
      const bytes = readFileSync(write([{ points: line(20), packetRecords, byteWords: true }]));
      const firstPacket = 48 + 32;
      const secondPacket = firstPacket + bytes.readUInt16LE(firstPacket + 2) + 1;
      bytes[secondPacket + 1] = 1;
      return readScan(blobSource(sealPages(bytes)));
    };
    expect((await restarted(8)).points).toHaveLength(20);
    await expect(restarted(5)).rejects.toThrow('padded chunks');
  });

  test('one wrong bit among the points fails its checksum', async () => {
    const bytes = readFileSync(write(scans()));
    bytes[30000] ^= 4;
    await expect(readScan(blobSource(bytes))).rejects.toThrow('byte 29696 fails its checksum');
  });

  test('a file cut short gives the points present if its description survives', async () => {
    const cut = (options) => blobSource(readFileSync(write(scans(), options)).subarray(0, 40000));
    const { plan, points } = await readScan(cut({ xmlFirst: true }));
    expect(points.map(({ x }) => Math.round(x))).toEqual(line(points.length).map(({ x }) => x));
    expect(points.length).toBeGreaterThan(1990);
    expect(plan.warnings).toEqual([expect.stringContaining(`${points.length} of the 5000`)]);
    await expect(readScan(cut())).rejects.toThrow(/cut short: it has 40000 of \d+ bytes/);
  });

  test.each([
    ['as they are', undefined],
    ['with their checksums repaired', sealPages],
  ])('mutated files %s end in a result or a named error', async (_, repair) => {
    const path = write([
      {
        points: line(60),
        packetRecords: 20,
        ragged: seededRandom(3),
        about: { pose: QUARTER_TURN },
      },
      {
        points: line(20),
        fields: { ...FLOATS, flat: { min: 1, max: 1 }, intensity: { float: 64 } },
      },
    ]);
    const { opened, refused } = await checkMutations(readFileSync(path), {
      seed: 57,
      count: repair ? 600 : 100,
      repair,
    });
    expect(refused).toBeGreaterThan(0);
    if (repair) expect(opened).toBeGreaterThan(0);
  });
});

describe.skipIf(!hasCorpus)('real scans', () => {
  test.each(['pump', 'bunnyInt19', 'room_two_scans_posed', 'pump_spherical_posed'])(
    'packets sampled from the middle of %s.e57 show its true points',
    async (name) => {
      const ref = pathSource(corpusPath(`e57/${name}.e57`));
      const { plan, points } = await readScan(ref);
      const known = new Set(points.map(({ x, y, z }) => x + 1e3 * y + 1e6 * z));
      const [station] = plan.detail.stations;
      const { signal } = new AbortController();
      const seen = [];
      await withScratchAsync(async (scratch) => {
        const pages = new PageReader(await openSource(ref, signal), { signal, scratch });
        for (let share = 0; share < 1; share += 1 / 32) {
          const streams = await samplePackets(pages, station, share, 200);
          const rows = streams && writeRows(streams, station, plan, new Uint8Array(20000));
          if (rows) seen.push(listPoints(pointsOfRecords(rows, plan)));
        }
      });
      expect(seen.length).toBeGreaterThan(20);
      expect(seen.flat().filter(({ x, y, z }) => !known.has(x + 1e3 * y + 1e6 * z)).length).toBe(0);
    },
  );

  const entries = corpusEntries.filter(({ format }) => format === 'E57');
  test.each(entries.map((entry) => [entry.file, entry]))(
    '%s has the figures that libE57 finds',
    async (file, entry) => {
      const { plan, points } = await readScan(pathSource(corpusPath(file)));
      const counts = plan.schema.stations.map(() => 0);
      for (const { scanIndex } of points) counts[scanIndex]++;
      expect(counts).toEqual(entry.scans.map((scan) => scan.points));

      const summary = await summaryOf(pathSource(corpusPath(file)));
      const errors = ['min', 'max', 'mean'].flatMap((figure) =>
        entry[figure].map((value, axis) => Math.abs(value - summary[figure][axis])),
      );
      expect(Math.max(...errors)).toBeLessThan(plan.schema.step / 2 + 1e-8);
      entry.rgbMean?.forEach((mean, channel) => {
        expect(summary.attributes[['red', 'green', 'blue'][channel]].mean).toBeCloseTo(mean, 3);
      });
    },
  );
});
