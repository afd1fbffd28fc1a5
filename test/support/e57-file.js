/** Writes E57 files from the standard's description, sharing no code with the reader. */
import { closeSync, openSync, writeSync } from 'node:fs';

const PAGE = 1024;
const CONTENT = 1020;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let value = byte;
  for (let bit = 0; bit < 8; bit++) value = value & 1 ? (value >>> 1) ^ 0x82f63b78 : value >>> 1;
  return value;
});

/** Gives every whole page of `bytes` its right checksum. */
export function sealPages(bytes) {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let page = 0; page + PAGE <= bytes.length; page += PAGE) {
    let crc = -1;
    for (let at = page; at < page + CONTENT; at++)
      crc = CRC_TABLE[(crc ^ bytes[at]) & 255] ^ (crc >>> 8);
    view.setInt32(page + CONTENT, ~crc);
  }
  return bytes;
}

const physical = (offset) => offset + 4 * Math.floor(offset / CONTENT);

/** Appends content in pages. Pages that are `held` stay in memory, to be patched at the end. */
class PagedFile {
  length = 0;
  #file;
  #page = Buffer.alloc(PAGE);
  #held = new Map();

  constructor(path) {
    this.#file = openSync(path, 'w');
  }

  append(bytes) {
    const [first, used] = [Math.floor(this.length / CONTENT), this.length % CONTENT];
    const whole = Math.floor((used + bytes.length) / CONTENT);
    const pages = Buffer.alloc((whole + 1) * PAGE);
    this.#page.copy(pages, 0, 0, used);
    for (let done = 0; done < bytes.length;) {
      const room = CONTENT - ((used + done) % CONTENT);
      done += bytes.copy(pages, physical(used + done), done, Math.min(bytes.length, done + room));
    }
    for (let page = 0; page <= whole; page++) {
      if (this.#held.has(first + page))
        this.#held.set(first + page, pages.subarray(page * PAGE, (page + 1) * PAGE));
    }
    writeSync(this.#file, sealPages(pages), 0, pages.length, first * PAGE);
    this.#page = pages.subarray(whole * PAGE);
    this.length += bytes.length;
  }

  /** Appends `length` zeros, and returns a function that fills them in before `close`. */
  reserve(length) {
    const start = this.length;
    for (const at of [start, start + length - 1]) this.#held.set(Math.floor(at / CONTENT), null);
    this.append(Buffer.alloc(length));
    return (bytes) =>
      bytes.forEach((byte, i) => {
        this.#held.get(Math.floor((start + i) / CONTENT))[(start + i) % CONTENT] = byte;
      });
  }

  close() {
    for (const [page, bytes] of this.#held)
      writeSync(this.#file, sealPages(bytes), 0, PAGE, page * PAGE);
    closeSync(this.#file);
  }
}

/** One field's stream. As libE57 does, it holds back the bits of an unfinished word. */
class Stream {
  #bytes = Buffer.alloc(1 << 17);
  #bit = 0;

  constructor(field, byteWords) {
    const { float, min = -(2n ** 63n), max = 2n ** 63n - 1n } = field;
    const span = float ? 0n : BigInt(max) - BigInt(min);
    this.field = field;
    this.min = min;
    this.bits = float ?? (span === 0n ? 0 : span.toString(2).length);
    this.wordBits = byteWords ? 8 : [8, 16, 32, 64].find((bits) => bits >= this.bits);
  }

  add(point) {
    const { from, float, scale = 1, offset = 0 } = this.field;
    const value = point[from] ?? 0;
    if (float) {
      if (float === 32) this.#bytes.writeFloatLE(value, this.#bit / 8);
      else this.#bytes.writeDoubleLE(value, this.#bit / 8);
      this.#bit += float;
    } else if (this.bits <= 32) {
      this.#put(Math.round((value - offset) / scale) - this.min, this.bits);
    } else {
      const packed = BigInt(Math.round((value - offset) / scale)) - BigInt(this.min);
      this.#put(Number(packed & 0xffffffffn), 32);
      this.#put(Number(packed >> 32n), this.bits - 32);
    }
  }

  #put(value, bits) {
    for (let done = 0; done < bits;) {
      const shift = (this.#bit + done) & 7;
      this.#bytes[(this.#bit + done) >> 3] |= (value >>> done) << shift;
      done += 8 - shift;
    }
    this.#bit += bits;
  }

  /** Removes up to `limit` bytes of finished words; at the `end`, an unfinished one too. */
  take(limit, end) {
    const words = (end ? Math.ceil : Math.floor)(this.#bit / this.wordBits);
    const length = Math.min(limit, (words * this.wordBits) / 8);
    const taken = Buffer.from(this.#bytes.subarray(0, length));
    const used = Math.max(length, Math.ceil(this.#bit / 8));
    this.#bytes.copyWithin(0, length, used).fill(0, used - length, used);
    this.#bit = Math.max(0, this.#bit - 8 * length);
    return taken;
  }
}

function packet(type, body) {
  const bytes = Buffer.alloc(4 * Math.ceil((4 + body.length) / 4));
  bytes[0] = type;
  bytes.writeUInt16LE(bytes.length - 1, 2);
  body.copy(bytes, 4);
  return bytes;
}

function dataPacket(pieces) {
  const lengths = Uint16Array.from([pieces.length, ...pieces.map(({ length }) => length)]);
  return packet(1, Buffer.concat([Buffer.from(lengths.buffer), ...pieces]));
}

const uint64s = (...values) => Buffer.from(BigUint64Array.from(values, BigInt).buffer);

/** Millimetres, with intensity and 8-bit colour. */
export const USUAL_FIELDS = {
  cartesianX: { from: 'x', min: -(2 ** 24), max: 2 ** 24 - 1, scale: 0.001 },
  cartesianY: { from: 'y', min: -(2 ** 24), max: 2 ** 24 - 1, scale: 0.001 },
  cartesianZ: { from: 'z', min: -(2 ** 22), max: 2 ** 22 - 1, scale: 0.001 },
  intensity: { min: 0, max: 65535 },
  colorRed: { from: 'red', min: 0, max: 255 },
  colorGreen: { from: 'green', min: 0, max: 255 },
  colorBlue: { from: 'blue', min: 0, max: 255 },
};

function writeSection(file, { points, fields = USUAL_FIELDS, packetRecords, ragged, byteWords }) {
  const start = file.length;
  const fill = file.reserve(32);
  const streams = Object.entries(fields).map(
    ([from, field]) => new Stream({ from, ...field }, byteWords),
  );
  const perPacket =
    packetRecords ?? Math.floor(4e5 / streams.reduce((sum, { bits }) => sum + bits, 1));
  const flush = (end) => {
    const limit = () => (ragged && !end && ragged() < 0.5 ? Math.floor(ragged() * 40) : Infinity);
    file.append(dataPacket(streams.map((stream) => stream.take(limit(), end))));
    if (ragged?.() < 0.3)
      file.append(ragged() < 0.5 ? packet(2, Buffer.alloc(0)) : packet(0, Buffer.alloc(28)));
  };
  let records = 0;
  for (const point of points) {
    for (const stream of streams) stream.add(point);
    if (++records % perPacket === 0) flush(false);
  }
  flush(true);
  const header = uint64s(1, file.length - start, physical(start + 32), 0);
  return { records, fileOffset: physical(start), finish: () => fill(header) };
}

function fieldXml([name, { float, min, max, scale, offset = 0 }]) {
  const limits = min === undefined ? '' : ` minimum="${min}" maximum="${max}"`;
  if (float)
    return `<${name} type="Float" precision="${float === 32 ? 'single' : 'double'}"${limits}/>`;
  const type = scale ? `"ScaledInteger" scale="${scale}" offset="${offset}"` : '"Integer"';
  return `<${name} type=${type}${limits}/>`;
}

function structureXml(name, value) {
  if (typeof value === 'number') return `<${name} type="Float">${value}</${name}>`;
  if (typeof value === 'string') return `<${name} type="String"><![CDATA[${value}]]></${name}>`;
  if (value.fileOffset)
    return `<${name} type="Blob" fileOffset="${value.fileOffset}" length="${value.length}"/>`;
  const members = Object.entries(value).map((member) => structureXml(...member));
  return `<${name} type="Structure">${members.join('')}</${name}>`;
}

function scanXml({ fields = USUAL_FIELDS, about = {} }, { records, fileOffset }, index) {
  const members = Object.entries({ guid: `scan-${index}`, ...about }).map((member) =>
    structureXml(...member),
  );
  return `<vectorChild type="Structure">${members.join('')}
<points type="CompressedVector" fileOffset="${fileOffset}" recordCount="${records}">
<prototype type="Structure">${Object.entries(fields).map(fieldXml).join('')}</prototype>
<codecs type="Vector" allowHeterogeneousChildren="1"/></points></vectorChild>`;
}

function writeBlob(file, bytes) {
  const fileOffset = physical(file.length);
  const section = Buffer.alloc(16 + 4 * Math.ceil(bytes.length / 4));
  uint64s(0, section.length).copy(section);
  section.set(bytes, 16);
  file.append(section);
  return { fileOffset, length: bytes.length };
}

const XML_ROOM = 4096;

/**
 * Streams scans to a file. A scan is `{ points, fields?, about? }`: an iterable of objects; its
 * fields, as in `USUAL_FIELDS` or `{ float: 32 | 64 }`; and further XML, such as `{ name, pose }`.
 * It may also have `packetRecords`, `byteWords`, and `ragged`, a source of random numbers that puts
 * the streams out of step and other packets between them. Each of `images` is its XML as an object,
 * with a Buffer for each blob.
 */
export function writeE57(
  path,
  scans,
  { about = {}, images = [], editXml = (xml) => xml, xmlFirst } = {},
) {
  const file = new PagedFile(path);
  const fillHeader = file.reserve(48);
  const fillXml = xmlFirst && Array.from({ length: XML_ROOM / 512 }, () => file.reserve(512));
  const sections = scans.map((scan) => writeSection(file, scan));
  const withBlobs = (value) => {
    if (Buffer.isBuffer(value)) return writeBlob(file, value);
    if (typeof value !== 'object') return value;
    return Object.fromEntries(Object.entries(value).map(([key, own]) => [key, withBlobs(own)]));
  };
  const imagesXml = images.map((image) => structureXml('vectorChild', withBlobs(image))).join('');
  const members = { formatName: 'ASTM E57 3D Imaging Data File', guid: 'file', ...about };
  const xml = Buffer.from(
    editXml(`<?xml version="1.0" encoding="UTF-8"?>
<e57Root type="Structure" xmlns="http://www.astm.org/COMMIT/E57/2010-e57-v1.0" xmlns:nor="http://www.libe57.org/E57_NOR_surface_normals.txt">
${Object.entries(members)
  .map((member) => structureXml(...member))
  .join('')}
<versionMajor type="Integer">1</versionMajor><versionMinor type="Integer"/>
<data3D type="Vector" allowHeterogeneousChildren="1">${scans.map((scan, i) => scanXml(scan, sections[i], i)).join('')}</data3D>
<images2D type="Vector" allowHeterogeneousChildren="1">${imagesXml}</images2D></e57Root>`),
  );
  const xmlStart = xmlFirst ? 48 : physical(file.length);
  if (xmlFirst) fillXml.forEach((fill, i) => fill(xml.subarray(512 * i, 512 * (i + 1))));
  else file.append(xml);
  const size = (Math.floor(file.length / CONTENT) + 1) * PAGE;
  fillHeader(
    Buffer.concat([Buffer.from('ASTM-E57'), uint64s(1, size, xmlStart, xml.length, PAGE)]),
  );
  for (const { finish } of sections) finish();
  file.close();
}
