/** Compresses LAS of point formats 0 to 3 to LAZ, with version-2 items. */
import { closeSync, fstatSync, openSync, readSync, writeSync } from 'node:fs';
import { Differences, RangeEncoder, Symbols } from './range-encoder.js';

/** By the low six bits of the returns byte. */
const KIND_OF_RETURN = [...'fedcba98e0136aa9d1247bbac3458ccbb6789ddcaabcdeed9abcdefe89abcdef'].map(
  (digit) => parseInt(digit, 16),
);

class Median {
  sorted = new Int32Array(5);
  dropsHighest = true;

  add(value) {
    const { sorted } = this;
    const middle = sorted[2];
    let at = this.dropsHighest ? 4 : 0;
    for (; at > 0 && sorted[at - 1] > value; at--) sorted[at] = sorted[at - 1];
    for (; at < 4 && sorted[at + 1] < value; at++) sorted[at] = sorted[at + 1];
    sorted[at] = value;
    this.dropsHighest = this.dropsHighest ? value < middle : value <= middle;
  }
}

/** Each item's writer takes the byte offsets of the item in the previous record and in this one. */
function pointWriter(out, bytes, view) {
  const changed = new Symbols(64);
  const [returnModels, classModels, angleModels, userModels] = [[], [], [], []];
  const [intensityModel, sourceModel, ...axes] = [16, 16, 32, 32, 32].map(
    (bits) => new Differences(bits),
  );
  const medians = Array.from({ length: 32 }, () => new Median());
  const intensities = new Int32Array(16);
  const heights = new Int32Array(8);
  function writeStep(axis, kind, context, old, at) {
    const step = (view.getInt32(at + 4 * axis, true) - view.getInt32(old + 4 * axis, true)) | 0;
    const median = medians[2 * kind + axis];
    const length = out.difference(axes[axis], context, step - median.sorted[2]);
    median.add(step);
    return length;
  }

  return (old, at) => {
    const returns = bytes[at + 14];
    const kind = KIND_OF_RETURN[returns & 63];
    const brighter = view.getUint16(at + 12, true) - intensities[kind];
    const source = view.getUint16(at + 18, true) - view.getUint16(old + 18, true);
    let changes = (returns !== bytes[old + 14] ? 32 : 0) + (brighter ? 16 : 0) + (source ? 1 : 0);
    for (let byte = 15; byte < 18; byte++) {
      if (bytes[at + byte] !== bytes[old + byte]) changes += 1 << (18 - byte);
    }
    out.symbol(changed, changes);
    if (changes & 32) out.symbolIn(returnModels, bytes[old + 14], 256, returns);
    if (brighter) out.difference(intensityModel, Math.min(kind, 3), brighter);
    if (changes & 8) out.symbolIn(classModels, bytes[old + 15], 256, bytes[at + 15]);
    if (changes & 4) {
      out.symbolIn(angleModels, (returns >> 6) & 1, 256, (bytes[at + 16] - bytes[old + 16]) & 255);
    }
    if (changes & 2) out.symbolIn(userModels, bytes[old + 17], 256, bytes[at + 17]);
    if (source) out.difference(sourceModel, 0, source);
    intensities[kind] += brighter;

    const single = (returns & 56) === 8 ? 1 : 0;
    const level = Math.abs(((returns >> 3) & 7) - (returns & 7));
    const xBits = writeStep(0, kind, single, old, at);
    const yBits = writeStep(1, kind, single + Math.min(20, xBits & 62), old, at);
    const z = view.getInt32(at + 8, true);
    out.difference(axes[2], single + Math.min(18, ((xBits + yBits) >> 1) & 62), z - heights[level]);
    heights[level] = z;
  };
}

/** Uses only a few of the codes: the usual step, a new sequence, and no change. */
function timeWriter(out, _bytes, view) {
  const [withStep, withoutStep, model] = [new Symbols(516), new Symbols(6), new Differences(32)];
  let usual = 0;
  return (old, at) => {
    const high = view.getInt32(at + 4, true) - view.getInt32(old + 4, true);
    const step = high * 2 ** 32 + (view.getUint32(at, true) - view.getUint32(old, true));
    const codes = usual ? withStep : withoutStep;
    if (step === 0) {
      out.symbol(codes, usual ? 511 : 0);
    } else if (step === (step | 0)) {
      out.symbol(codes, 1);
      out.difference(model, usual ? 1 : 0, step - usual);
      usual ||= step;
    } else {
      out.symbol(codes, usual ? 512 : 2);
      out.difference(model, 8, high);
      out.raw(32, view.getUint32(at, true));
      usual = 0;
    }
  };
}

function colourWriter(out, bytes, view) {
  const [changed, models] = [new Symbols(128), []];
  function writeByte(old, at, byte, trend) {
    const change = bytes[at + byte] - bytes[old + byte];
    const expected = Math.min(255, Math.max(0, bytes[old + byte] + trend));
    if (change) out.symbolIn(models, byte, 256, (bytes[at + byte] - expected) & 255);
    return change;
  }
  return (old, at) => {
    const red = view.getUint16(at);
    const isGrey = red === view.getUint16(at + 2) && red === view.getUint16(at + 4);
    let changes = isGrey ? 0 : 64;
    for (let byte = 0; byte < 6; byte++) {
      if (bytes[at + byte] !== bytes[old + byte]) changes += 1 << byte;
    }
    out.symbol(changed, changes);
    const low = writeByte(old, at, 0, 0);
    const high = writeByte(old, at, 1, 0);
    if (isGrey) return;
    writeByte(old, at, 4, ((low + writeByte(old, at, 2, low)) / 2) | 0);
    writeByte(old, at, 5, ((high + writeByte(old, at, 3, high)) / 2) | 0);
  };
}

function extraWriter(out, bytes, _view, size) {
  const models = [];
  return (old, at) => {
    for (let byte = 0; byte < size; byte++) {
      out.symbolIn(models, byte, 256, (bytes[at + byte] - bytes[old + byte]) & 255);
    }
  };
}

function itemsOf(format, stride) {
  if (format > 3) throw new Error(`point format ${format} cannot be compressed here`);
  const items = [{ type: 6, size: 20, start: 0, writer: pointWriter }];
  const end = () => items.at(-1).start + items.at(-1).size;
  if (format & 1) items.push({ type: 7, size: 8, start: end(), writer: timeWriter });
  if (format & 2) items.push({ type: 8, size: 6, start: end(), writer: colourWriter });
  if (stride > end())
    items.push({ type: 0, size: stride - end(), start: end(), writer: extraWriter });
  return items;
}

function compressChunk(rows, stride, items) {
  const out = new RangeEncoder();
  const view = new DataView(rows.buffer, rows.byteOffset, rows.length);
  const writers = items.map(({ writer, size }) => writer(out, rows, view, size));
  for (let at = stride; at < rows.length; at += stride) {
    for (let item = 0; item < items.length; item++) {
      writers[item](at - stride + items[item].start, at + items[item].start);
    }
  }
  return Buffer.concat([rows.subarray(0, stride), out.finish()]);
}

function laszipRecord(items, chunkPoints) {
  const record = Buffer.alloc(54 + 34 + 6 * items.length);
  record.write('laszip encoded', 2);
  record.writeUInt16LE(22204, 18);
  record.writeUInt16LE(record.length - 54, 20);
  const body = record.subarray(54);
  body.set([2, 0, 0, 0, 2, 2]);
  body.writeUInt32LE(chunkPoints, 12);
  body.fill(0xff, 16, 32).writeUInt16LE(items.length, 32);
  body.set(
    new Uint8Array(Uint16Array.from(items.flatMap(({ type, size }) => [type, size, 2])).buffer),
    34,
  );
  return record;
}

/** `read(start, length)` gives the LAS, and `write(bytes, start)` takes the LAZ. */
function compress(read, size, write, { chunkPoints = 50_000 } = {}) {
  const pointsStart = read(96, 4).readUInt32LE();
  const before = read(0, pointsStart);
  const [headerSize, stride] = [before.readUInt16LE(94), before.readUInt16LE(105)];
  const items = itemsOf(before[104], stride);
  const isVariable = Array.isArray(chunkPoints);
  const record = laszipRecord(items, isVariable ? 0xffffffff : chunkPoints);
  const parts = [
    before.subarray(0, headerSize),
    record,
    before.subarray(headerSize),
    Buffer.alloc(8),
  ];
  const head = Buffer.concat(parts);
  head[104] |= 0x80;
  head.writeUInt32LE(head.length - 8, 96);
  head.writeUInt32LE(head.readUInt32LE(100) + 1, 100);

  const [table, model] = [new RangeEncoder(), new Differences(32)];
  let [chunks, end, previous] = [0, head.length, { points: 0, byteLength: 0 }];
  for (let at = pointsStart; at + stride <= size; chunks++) {
    const wanted = isVariable ? chunkPoints[chunks % chunkPoints.length] : chunkPoints;
    const points = Math.min(wanted, Math.floor((size - at) / stride));
    const chunk = compressChunk(read(at, points * stride), stride, items);
    write(chunk, end);
    if (isVariable) table.difference(model, 0, points - previous.points);
    table.difference(model, 1, chunk.length - previous.byteLength);
    previous = { points, byteLength: chunk.length };
    at += points * stride;
    end += chunk.length;
  }
  write(Buffer.concat([Buffer.from(Uint32Array.of(0, chunks).buffer), table.finish()]), end);
  head.writeBigInt64LE(BigInt(end), head.length - 8);
  write(head, 0);
}

/**
 * The LAZ of a LAS that ends with its last point. `options.chunkPoints` is the size of the chunks,
 * or a list of sizes to take in turn.
 */
export function lazFile(las, options) {
  const pieces = [];
  const read = (start, length) => las.subarray(start, start + length);
  compress(read, las.length, (bytes, start) => pieces.push({ bytes, start }), options);
  return Buffer.concat(pieces.sort((a, b) => a.start - b.start).map(({ bytes }) => bytes));
}

/** The same from disk to disk, a chunk at a time. */
export function writeLazFile(lasPath, lazPath, options) {
  const [from, to] = [openSync(lasPath, 'r'), openSync(lazPath, 'w')];
  function read(start, length) {
    const bytes = Buffer.alloc(length);
    return bytes.subarray(0, readSync(from, bytes, 0, length, start));
  }
  try {
    const write = (bytes, start) => writeSync(to, bytes, 0, bytes.length, start);
    compress(read, fstatSync(from).size, write, options);
  } finally {
    [from, to].forEach((file) => closeSync(file));
  }
}
