/** LAS files of any version and point format, from raw records. */
import { seededRandom } from './random.js';

/** For each point format: its size, and where its optional parts lie. From the specification. */
export const POINT_FORMATS = [
  { size: 20 },
  { size: 28, time: 20 },
  { size: 26, colour: 20 },
  { size: 34, time: 20, colour: 28 },
  { size: 57, time: 20, wave: 28 },
  { size: 63, time: 20, colour: 28, wave: 34 },
  { size: 30, time: 22 },
  { size: 36, time: 22, colour: 30 },
  { size: 38, time: 22, colour: 30, nir: 36 },
  { size: 59, time: 22, wave: 30 },
  { size: 67, time: 22, colour: 30, nir: 36, wave: 38 },
];

/**
 * Records that wander as a scan's do, and now and then jump, so that every field and every rare
 * code of LAZ occurs. The files in `test/fixtures/laz` hold these: a change here invalidates them.
 */
export function wanderingRows(format, count, extraBytes = 0) {
  const { size, time, colour, wave } = POINT_FORMATS[format];
  const stride = size + extraBytes;
  const rows = Buffer.alloc(count * stride);
  const random = seededRandom(format);
  const below = (limit) => Math.floor(random() * limit);
  const pick = (choices) => choices[below(choices.length)];
  const clocks = [1e3, 2e5, 3e7, 4e8, 5e8].map(
    (start) => new BigInt64Array(Float64Array.of(start).buffer)[0],
  );
  let clock = 0;
  const row = Buffer.alloc(stride, 1);
  for (let index = 0; index < count; index++) {
    for (const at of [0, 4, 8]) {
      const reach = below(40) === 0 ? 2 ** below(23) : 60;
      row.writeInt32LE((row.readInt32LE(at) + below(reach) - (reach >> 1)) | 0, at);
    }
    for (let at = 12; at < stride; at++) {
      if (below(at < 18 ? 4 : 12) === 0) row[at] = below(3) === 0 ? below(256) : row[at] + 1;
    }
    if (time) {
      if (below(16) === 0) clock = below(clocks.length);
      clocks[clock] += 1000n * BigInt(pick([0, 0, 1, 1, 1, 1, 1, 2, 30, 70, 900, -3, -40]));
      clocks[clock] += BigInt(pick([0, 0, 0, 7]));
      row.writeBigInt64LE(clocks[clock], time);
    }
    if (colour && below(8) === 0) row.fill(row.subarray(colour, colour + 2), colour, colour + 6);
    if (wave && index > 0) {
      const before = rows.subarray((index - 1) * stride + wave);
      const move = pick([0, before.readUInt32LE(9), -500, 256, 2 ** 40]);
      row.writeBigInt64LE(before.readBigInt64LE(1) + BigInt(move), wave + 1);
    }
    row.copy(rows, index * stride);
  }
  return rows;
}

/** `{ userId, recordId, body }` with the header of a plain or an extended record. */
export function recordBytes({ userId, recordId, body }, isExtended) {
  const head = Buffer.alloc(isExtended ? 60 : 54);
  head.write(userId, 2);
  head.writeUInt16LE(recordId, 18);
  head.writeUIntLE(body.length, 20, isExtended ? 6 : 2);
  head.write('a record', head.length - 32);
  return Buffer.concat([head, body]);
}

/** The scale is 0.01 and the offset 0. The header's bounds are left at zero. */
export function lasOfRows(format, rows, options = {}) {
  const { extraBytes = 0, records = [], extendedRecords = [] } = options;
  const { minor = format > 5 || extendedRecords.length > 0 ? 4 : format > 3 ? 3 : 2 } = options;
  const stride = POINT_FORMATS[format].size + extraBytes;
  const header = Buffer.alloc([227, 227, 227, 235, 375][minor]);
  const before = Buffer.concat(records.map((record) => recordBytes(record, false)));
  const pointsStart = header.length + before.length;
  header.write('LASF');
  header.set([1, minor], 24);
  header.writeUInt16LE(header.length, 94);
  header.writeUInt32LE(pointsStart, 96);
  header.writeUInt32LE(records.length, 100);
  header[104] = format;
  header.writeUInt16LE(stride, 105);
  if (format < 6) header.writeUInt32LE(rows.length / stride, 107);
  for (const at of [131, 139, 147]) header.writeDoubleLE(0.01, at);
  if (minor === 4) header.writeUIntLE(rows.length / stride, 247, 6);
  if (extendedRecords.length > 0) {
    header.writeUIntLE(pointsStart + rows.length, 235, 6);
    header.writeUInt32LE(extendedRecords.length, 243);
  }
  const after = extendedRecords.map((record) => recordBytes(record, true));
  return Buffer.concat([header, before, rows, ...after]);
}
