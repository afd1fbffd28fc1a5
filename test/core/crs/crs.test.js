import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import proj4 from 'proj4';
import { describe, expect, test } from 'vitest';
import { centreOf, contains } from '../../../engine/base/box.ts';
import { axisWeightsOf } from '../../../engine/crs/axis-weights.ts';
import { crsOfText } from '../../../engine/crs/crs-text.ts';
import { describeCrs } from '../../../engine/crs/describe-crs.ts';
import { toLonLat } from '../../../engine/crs/georeference.ts';
import { projectorOf } from '../../../engine/crs/reprojection.ts';
import { wktOfCrs } from '../../../engine/crs/write-wkt.ts';
import { crsOfLasRecords } from '../../../engine/formats/las/spec/las-crs.ts';
import { corpusEntries, corpusPath, hasCorpus } from '../../support/corpus.js';
import { georeference } from '../../support/georeference.js';
import { seededRandom } from '../../support/random.js';
import { geoKeys } from '../../support/systems.js';

const US_FOOT = 1200 / 3937;
const degrees = (whole, minutes = 0, seconds = 0) => whole + minutes / 60 + seconds / 3600;
const scanAt = (crs, point) => ({
  crs: typeof crs === 'string' ? crsOfText(crs) : crs,
  focus: { min: point, max: point },
});
const frameAt = async (crs, point) => (await georeference(scanAt(crs, point), undefined)).frame;

async function project(reprojection, point) {
  const positions = Float64Array.from(point);
  if (reprojection) (await projectorOf(reprojection)).forward(positions);
  return [...positions];
}

async function place(crs, point, frame) {
  const result = await georeference(scanAt(crs, point), frame);
  return { ...result, point: await project(result.reprojection, point) };
}

const distance = (a, b) => Math.hypot(...b.map((value, axis) => value - a[axis]));

const GRS80 = 'SPHEROID["GRS 1980",6378137,298.257222101]';
const utmWkt = (falseEasting = 500000) =>
  `PROJCS["ETRS89 / UTM zone 32N",GEOGCS["ETRS89",DATUM["ETRS_1989",${GRS80}],PRIMEM["Greenwich",0],
  UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4258"]],PROJECTION["Transverse_Mercator"],
  PARAMETER["central_meridian",9],PARAMETER["scale_factor",0.9996],PARAMETER["false_easting",${falseEasting}],
  UNIT["Meter",1],AUTHORITY["EPSG","25832"]]`;
const withHeights = (datum, unit) =>
  `COMPD_CS["Both",${utmWkt()},VERT_CS["Up",VERT_DATUM["${datum}",2005],UNIT["u",${unit}]]]`;

describe('reading a system', () => {
  test.each([
    [utmWkt(), 'ETRS89 / UTM zone 32N (EPSG:25832), metre'],
    [withHeights('A', 0.3048006096), 'Both (EPSG:25832), metre, heights in US survey foot'],
    [
      `${utmWkt()},VERTCS["Up",UNIT["Foot",0.3048]]`,
      'ETRS89 / UTM zone 32N (EPSG:25832), metre, heights in foot',
    ],
    [
      `GEOGCRS["A ""3D"" one",CS[ellipsoidal,3],AXIS["lat",north,ANGLEUNIT["degree",0.01745]],
      AXIS["lon",east,ANGLEUNIT["degree",0.01745]],AXIS["h",up,LENGTHUNIT["metre",1]],ID["EPSG",4979]]`,
      'A "3D" one (EPSG:4979), degree, heights in metre',
    ],
    ['LOCAL_CS["Site",UNIT["ft",0.3048]]\0\0', 'Site, foot'],
    ['+proj=utm +zone=10 +datum=NAD83 +units=us-ft', 'Unnamed system, US survey foot'],
    ['epsg:4326', 'EPSG:4326, degree'],
    ['urn:ogc:def:crs:EPSG::2154', 'EPSG:2154'],
    ['EPSG:2991+6360', 'EPSG:2991, heights in US survey foot'],
    ['surveyed by the river', 'Not stated'],
    ['PROJCS["cut short",GEOGCS[', 'Not stated'],
    ['A['.repeat(20000), 'Not stated'],
  ])('text %# is described as its own words say', (text, description) => {
    expect(describeCrs(crsOfText(text))).toBe(description);
  });

  test('a unit key replaces the unit of the EPSG code', async () => {
    const crs = crsOfLasRecords(geoKeys({ 1024: 1, 3072: 32632, 3076: 9002, 4099: 9001 }));
    const frame = await frameAt('EPSG:32632', [500000, 5e6, 0]);
    const { point } = await place(crs, [500100 / 0.3048, 5e6 / 0.3048, 7], frame);
    expect(distance(point, [500100, 5e6, 7])).toBeLessThan(1e-4);
  });

  test('damaged records and texts never throw, and can always be placed', async () => {
    const records = geoKeys(
      { 1024: 1, 2048: 4269, 3075: 8, 3076: 9003 },
      { 3078: 43, 3079: 45 },
      { 3073: 'Site' },
    );
    const text = new TextEncoder().encode(withHeights('A', 1));
    const frame = await frameAt('EPSG:2154', [7e5, 66e5, 0]);
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 });
    const property = fc.asyncProperty(fc.boolean(), edits, async (useText, changes) => {
      const chosen = useText ? [{ ...records[0], recordId: 2112, bytes: text }] : records;
      const damaged = chosen.map((record) => {
        const bytes = record.bytes.slice();
        for (const [at, value] of changes) bytes[at % bytes.length] = value;
        return { ...record, bytes };
      });
      const { point } = await place(crsOfLasRecords(damaged), [5e5, 5e6, 1], frame);
      expect(point.every(Number.isFinite)).toBe(true);
    });
    await fc.assert(property, { numRuns: 300, seed: 4 });
  });
});

describe('placing scans', () => {
  // The worked examples of IOGP Guidance Note 7-2.
  test.each([
    ['EPSG:4277', [0.5, 50.5], 'EPSG:27700', [577274.99, 69740.5]],
    ['EPSG:4267', [-96, 28.5], 'EPSG:32040', [2963503.91, 254759.8]],
    ['EPSG:4289', [6, 53], 'EPSG:28992', [196105.283, 557057.739]],
    ['EPSG:4258', [5, 50], 'EPSG:3035', [3962799.45, 2999718.85]],
    [
      'EPSG:4326',
      [-degrees(100, 20), degrees(24, 22, 54.433)],
      'EPSG:3857',
      [-11169055.58, 2800000],
    ],
  ])('%s at %j lands in %s where the published example does', async (from, point, to, expected) => {
    const placed = await place(from, [...point, 0], await frameAt(to, [...expected, 0]));
    expect(distance(placed.point, expected)).toBeLessThan(0.02);
    expect(placed.warning).toBeUndefined();
  });

  test('keys that define their own projection place a scan as its code does', async () => {
    const texas = geoKeys(
      { 1024: 1, 2048: 4267, 3072: 32767, 3075: 8, 3076: 9003 },
      { 3078: degrees(28, 23), 3079: degrees(30, 17), 3084: -99, 3085: degrees(27, 50), 3086: 2e6 },
    );
    const locate = await toLonLat(await frameAt(crsOfLasRecords(texas), [3e6, 3e5, 0]));
    expect(distance(locate(2963503.91, 254759.8), [-96, 28.5])).toBeLessThan(1e-7);
  });

  test('a datum shift is applied: Amersfoort, the Dutch origin, is where GPS finds it', async () => {
    const locate = await toLonLat(await frameAt('EPSG:28992', [155000, 463000, 0]));
    expect(distance(locate(155000, 463000), [5.38720621, 52.1551744])).toBeLessThan(1e-5);
    const dutch = await frameAt('EPSG:28992', [155000, 463000, 0]);
    for (const code of ['EPSG:4326', 'EPSG:4258']) {
      const { point } = await place(code, [5.38720621, 52.1551744, 0], dutch);
      expect(distance(point, [155000, 463000, 0])).toBeLessThan(1);
    }
  });

  test('degrees become local metres', async () => {
    const first = await place('EPSG:4326', [10, 45, 30], undefined);
    expect(distance(first.point, [0, 0, 30])).toBeLessThan(1e-4);
    // At 45 degrees, a degree is 78,847 m to the east and 111,132 m to the north.
    const [east] = await project(first.reprojection, [10.01, 45, 0]);
    const [, north] = await project(first.reprojection, [10, 45.01, 0]);
    expect(distance([east, north], [788.47, 1111.32])).toBeLessThan(0.01);
    expect(distance(axisWeightsOf(crsOfText('EPSG:4326'), 45), [78847, 111132, 1])).toBeLessThan(
      300,
    );
    expect(first.frame.metresPerUnit).toBe(1);
  });

  test('grads from Paris become local metres', async () => {
    const first = await place('EPSG:4807', [1, 50, 0], undefined);
    // A grad is 0.9 degrees, so this is latitude 45, where a degree is 111,132 m to the north.
    const north = await project(first.reprojection, [1, 50.01, 0]);
    expect(distance(north, first.point)).toBeCloseTo(0.009 * 111132, 1);
    expect(distance(first.point, [0, 0])).toBeLessThan(200);
  });

  test('a scan centred on the Earth lands on the ground', async () => {
    const frame = await frameAt('EPSG:32631', [5e5, 0, 0]);
    const [radius, longitude] = [6378137 + 25, (3 * Math.PI) / 180];
    const centred = [radius * Math.cos(longitude), radius * Math.sin(longitude), 0];
    expect(distance((await place('EPSG:4978', centred, frame)).point, [5e5, 0, 25])).toBeLessThan(
      1e-3,
    );
  });

  test('the same system, however it is stated, is left exactly alone', async () => {
    const point = [512345.678, 5432109.876, 3];
    const frame = await frameAt(utmWkt(), point);
    for (const crs of [utmWkt(), 'EPSG:25832', '+proj=utm +zone=32 +ellps=GRS80']) {
      expect(await georeference(scanAt(crs, point), frame)).toEqual({ frame });
    }
    expect(await georeference(scanAt(undefined, point), {})).toEqual({ frame: {} });
  });

  test('WKT that was edited counts for more than the code it kept', async () => {
    const frame = await frameAt('EPSG:25832', [5e5, 5e6, 0]);
    const { point } = await place(utmWkt(32500000), [32500010, 5e6, 0], frame);
    expect(distance(point, [500010, 5e6])).toBeLessThan(1e-4);
  });

  test('heights in feet are scaled to the metres of x and y', async () => {
    const { point } = await place(withHeights('A', US_FOOT), [5e5, 5e6, 3937], undefined);
    expect(point).toEqual([5e5, 5e6, expect.closeTo(1200, 9)]);
  });

  test.each([
    [undefined, 'EPSG:25832', /states no coordinate system, while the scene is in EPSG:25832/],
    ['EPSG:25832', undefined, /the first scan states no coordinate system/],
    ['EPSG:99999', 'EPSG:25832', /EPSG:99999 is unknown/],
    ['EPSG:25832', 'EPSG:99999', /EPSG:99999 is unknown/],
    ['EPSG:26710', 'EPSG:26910', /needs a grid/],
    ['EPSG:4326', 'EPSG:25832', /in degrees but its coordinates are not/],
    ['LOCAL_CS["a",UNIT["ft",0.3048]]', 'LOCAL_CS["b",UNIT["m",1]]', /its unit is the foot/],
    [
      withHeights('NAP', 1),
      withHeights('DHHN', 1),
      /heights are above NAP and the scene's above DHHN/,
    ],
    [
      'EPSG:25832+5709',
      'EPSG:25832+7837',
      /above Normaal Amsterdams Peil and the scene's above Deutsches/,
    ],
  ])('doubt %# is said plainly', async (crs, scene, warning) => {
    const point = [5e5, 5e6, 0];
    expect((await place(crs, point, await frameAt(scene, point))).warning).toMatch(warning);
  });

  test.each([
    ['EPSG:27700', [530000, 180000], 'EPSG:32630', [699000, 5710000], /datum .* is approximate/],
    ['EPSG:4326', [-0.1, 51.5], 'EPSG:27700', [530000, 180000], /datum .* is approximate/],
    ['EPSG:26714', [5e5, 4e6], 'EPSG:32614', [5e5, 4e6], /needs a grid/],
    // NAD27 and NAD27(76) have one ellipsoid, and neither has parameters.
    ['EPSG:26717', [5e5, 48e5], 'EPSG:2029', [5e5, 48e5], /needs a grid/],
  ])('the datum shift from %s at %j to %s is told', async (from, point, to, centre, warning) => {
    const frame = await frameAt(to, [...centre, 0]);
    expect((await place(from, [...point, 0], frame)).warning).toMatch(warning);
  });

  test('a first scan in degrees is told that its local grid is on another datum', async () => {
    expect((await place('EPSG:4277', [-0.1, 51.5, 0])).warning).toMatch(/is approximate/);
    expect((await place('EPSG:4326', [-0.1, 51.5, 0])).warning).toBeUndefined();
  });

  test('the stretch of Web Mercator is pointed out', async () => {
    const atSixtyNorth = [0, 8399737.89, 0];
    expect((await place('EPSG:3857', atSixtyNorth, undefined)).warning).toMatch(/2\.00 times/);
  });

  test('the fast projection stays within 0.1 mm of the exact one, inside its box, and inverts', async () => {
    const box = { min: [3e5, 5.3e6, 0], max: [4e5, 5.4e6, 900] };
    const lambert =
      '+proj=lcc +lat_1=49 +lat_2=44 +lat_0=46.5 +lon_0=3 +x_0=700000 +y_0=6600000 +ellps=GRS80';
    const scan = { crs: crsOfText('EPSG:25832'), focus: box };
    const { reprojection } = await georeference(scan, await frameAt('EPSG:2154', [1e6, 68e5, 0]));
    const projector = await projectorOf(reprojection);
    const exact = proj4('+proj=utm +zone=32 +ellps=GRS80', lambert);
    const image = projector.box(box);
    const random = seededRandom(1);
    for (let i = 0; i < 1000; i++) {
      const share = () => Math.min(1, Math.max(0, 1.4 * random() - 0.2));
      const point = box.min.map((min, axis) => min + share() * (box.max[axis] - min));
      const positions = Float64Array.from(point);
      projector.forward(positions);
      expect(distance(positions, exact.forward(point.slice(0, 2)))).toBeLessThan(1e-4);
      expect(contains(image, ...positions)).toBe(true);
      projector.inverse(positions);
      expect(distance(positions, point)).toBeLessThan(1e-4);
    }
  });

  test.each([
    ['EPSG:27700', [577274, 69740]],
    ['EPSG:2263', [987000, 212000]],
    ['EPSG:32756', [334000, 6252000]],
    ['EPSG:28992', [196105, 557057]],
    ['EPSG:5070', [1e6, 2e6]],
    ['EPSG:3035', [3962799, 2999718]],
  ])('WKT written for %s means the same without its code', async (code, [x, y]) => {
    const wkt = await wktOfCrs(crsOfText(code));
    expect(`EPSG:${crsOfText(wkt).epsg}`).toBe(code);
    const uncoded = wkt.replace(/,AUTHORITY\[.*?\]/, '');
    const frame = await frameAt(code, [x, y, 0]);
    expect(await georeference(scanAt(uncoded, [x, y, 0]), frame)).toEqual({ frame });
  });
});

describe.skipIf(!hasCorpus)('real scans', () => {
  function recordsOf(file) {
    const bytes = readFileSync(corpusPath(file));
    let at = bytes.readUInt16LE(94);
    return Array.from({ length: bytes.readUInt32LE(100) }, () => {
      const header = bytes.subarray(at, at + 54);
      const start = at + 54;
      at = start + header.readUInt16LE(20);
      const userId = header.toString('latin1', 2, 18).split('\0')[0];
      return { userId, recordId: header.readUInt16LE(18), bytes: bytes.subarray(start, at) };
    });
  }
  const centre = (file) => centreOf(corpusEntries.find((entry) => entry.file === file));

  test.each([
    ['las/autzen-bmx-2010.las', /EPSG:2991\), metre, heights in US survey foot$/],
    ['las/epsg_4326.las', /^WGS 84 \(EPSG:4326\), degree$/],
    ['las/wkt_and_geotiff.las', /Nebraska_ft, US survey foot$/],
    ['laz/autzen_trim.laz', /Conic, foot$/],
    ['laz/fullwave.laz', /^WGS 84 \/ UTM zone 23S \(EPSG:32723\), metre$/],
    ['laz/ign_fields_rgb_nir.laz', /EPSG:2154\), metre$/],
  ])('%s states its system', (file, description) => {
    expect(describeCrs(crsOfLasRecords(recordsOf(file)))).toMatch(description);
  });

  test.each(['las/wkt_and_geotiff.las', 'laz/autzen_trim.laz', 'laz/ign_fields_rgb_nir.laz'])(
    'the keys and the WKT of %s agree',
    async (file) => {
      const records = recordsOf(file);
      const ofKeys = crsOfLasRecords(records.filter(({ recordId }) => recordId !== 2112));
      const frame = await frameAt(crsOfLasRecords(records), centre(file));
      expect(await georeference(scanAt(ofKeys, centre(file)), frame)).toEqual({ frame });
    },
  );

  test('two surveys of Autzen Stadium, in feet and in metres, come together in Eugene', async () => {
    const [feet, metres] = ['laz/autzen_trim.laz', 'las/autzen-bmx-2010.las'];
    const frame = await frameAt(crsOfLasRecords(recordsOf(feet)), centre(feet));
    const { point, warning } = await place(
      crsOfLasRecords(recordsOf(metres)),
      centre(metres),
      frame,
    );
    const [x, y, z] = centre(metres);
    expect(distance(point, [x / 0.3048, y / 0.3048, (z * US_FOOT) / 0.3048])).toBeLessThan(0.001);
    expect(warning).toBeUndefined();
    expect(distance((await toLonLat(frame))(...point), [-123.068, 44.058])).toBeLessThan(0.02);
  });
});
