/** laspy, with lazrs, and PDAL read the LAZ, COPC and E57 that Stillpoint writes. */
import { beforeAll, describe, expect, test } from 'vitest';
import { checkWritten, expectCopc, expectE57, expectLaz } from '../../support/check-written.js';
import { temporaryFolder } from '../../support/command.js';
import { lasOfRows, POINT_FORMATS, wanderingRows } from '../../support/las-rows.js';
import { hasOracles } from '../../support/oracles.js';
import { seededRandom } from '../../support/random.js';

const folder = temporaryFolder();

/** Too many for one bucket, and most within a metre of each other, as near a scanner. */
function skewedRows(count) {
  const random = seededRandom(5);
  const rows = Buffer.alloc(count * 70);
  for (let index = 0, at = 0; index < count; index++, at += 70) {
    const reach = index % 4 === 0 ? 4e6 : 100;
    const [x, y] = [random() * reach, random() * reach];
    [x - 5e5, y, (x + y) / 20].forEach((value, axis) =>
      rows.writeInt32LE(value | 0, at + 4 * axis),
    );
    rows.writeDoubleLE(index, at + 22);
  }
  return rows;
}

/** Formats 3 and 8 get a second chunk. */
const wandering = (format) => ({
  name: `format ${format}`,
  las: lasOfRows(format, wanderingRows(format, format % 5 === 3 ? 51_000 : 3000, 2), {
    extraBytes: 2,
  }),
  formats: ['laz', 'copc.laz'],
});

describe.skipIf(!hasOracles)('other programs read', () => {
  const SKEWED_POINTS = 400_000;
  const formats = POINT_FORMATS.map((_, format) => format);
  let found;
  beforeAll(async () => {
    const las = lasOfRows(6, skewedRows(SKEWED_POINTS), { extraBytes: 40 });
    found = await checkWritten(
      [...formats.map(wandering), { name: 'skewed', las, formats: ['copc.laz', 'e57'] }],
      folder,
    );
  });

  test.each(formats)('LAZ and COPC from point format %i', (format) => {
    expectLaz(found.get(`format ${format} laz`));
    expectCopc(found.get(`format ${format} copc.laz`), format % 5 === 3 ? 51_000 : 3000);
  });

  test('COPC and E57 that were built in several parts', () => {
    expectCopc(found.get('skewed copc.laz'), SKEWED_POINTS);
    expect(found.get('skewed copc.laz').levels.length).toBeGreaterThan(10);
    expectE57(found.get('skewed e57'), SKEWED_POINTS);
  });
});
