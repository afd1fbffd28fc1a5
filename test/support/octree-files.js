/**
 * Writes small COPC, EPT and Potree hierarchies, from their specifications. Each writer takes the
 * nodes of `octreeOf` and returns an object of paths and their bytes.
 */
import { brotliCompressSync } from 'node:zlib';
import { lasFile } from './las-file.js';
import { seededRandom } from './random.js';

export const CORNER = [1000, 2000, 64];
export const SIDE = 256;
/** A power of two, so that every format holds every position exactly. */
export const STEP = 2 ** -10;
/** Levels in a page of a hierarchy. */
const PAGE_LEVELS = 2;

const FAR_CORNER = CORNER.map((value) => value + SIDE);
const positionOf = ({ x, y, z }) => [x, y, z];
const storedOf = (point, from = CORNER) => positionOf(point).map((v, i) => (v - from[i]) / STEP);
const coloursOf = ({ red, green, blue }) => [red, green, blue];
const bytesOf = (type, values) => Buffer.from(type.from(values).buffer);
const json = (value) => Buffer.from(JSON.stringify(value));

/** Points on low ground, crowded towards one corner so that the tree is deep there. */
export function terrain(count) {
  const random = seededRandom(count);
  const along = (axis, side) => CORNER[axis] + STEP * Math.floor((side * random() ** 2) / STEP);
  return Array.from({ length: count }, (_, i) => ({
    ...{ x: along(0, SIDE), y: along(1, SIDE), z: along(2, 8) },
    ...{ intensity: i, red: i % 251, green: i % 13, blue: 255 - (i % 256) },
  }));
}

/** Breadth-first nodes, each of which keeps the first `capacity` points that reach it. */
export function octreeOf(points, capacity) {
  const nodes = [{ name: 'r', key: [0, 0, 0, 0], corner: CORNER, points: [...points] }];
  for (const node of nodes) {
    const [depth, ...index] = node.key;
    const half = SIDE / 2 ** (depth + 1);
    const rest = node.points.splice(capacity);
    node.mask = 0;
    for (let child = 0; child < 8; child++) {
      const bits = [child >> 2, (child >> 1) & 1, child & 1];
      const inside = (p) => positionOf(p).every((v, i) => v >= node.corner[i] + half === !!bits[i]);
      if (!rest.some(inside)) continue;
      node.mask |= 1 << child;
      nodes.push({
        name: node.name + child,
        key: [depth + 1, ...index.map((value, i) => 2 * value + bits[i])],
        corner: node.corner.map((value, i) => value + half * bits[i]),
        points: rest.filter(inside),
      });
    }
  }
  return nodes;
}

const pointsOf = (nodes) => nodes.flatMap((node) => node.points);
const startsPage = ({ key, mask }) => key[0] === 0 || (key[0] % PAGE_LEVELS === 0 && mask !== 0);

/** Each page's root, and its nodes with a flag for those that another page lists. */
const pagesOf = (nodes) =>
  nodes.filter(startsPage).map((root) => ({
    root,
    listed: nodes
      .filter(({ name, key }) => name.startsWith(root.name) && key[0] <= root.key[0] + PAGE_LEVELS)
      .map((node) => ({ node, paged: node !== root && startsPage(node) })),
  }));

function boundsOf(nodes) {
  const axes = [0, 1, 2].map((axis) => pointsOf(nodes).map((point) => positionOf(point)[axis]));
  return { min: axes.map((v) => Math.min(...v)), max: axes.map((v) => Math.max(...v)) };
}

/** Where each item lies, when items of these sizes follow each other from `start`. */
function placesOf(items, sizeOf, start = 0) {
  const place = (item) => [(start += sizeOf(item)) - sizeOf(item), sizeOf(item)];
  return new Map(items.map((item) => [item.root ?? item, place(item)]));
}

/** A Zstandard frame of blocks, each of which is `bytes` as they are, or `run` copies of 0. */
export function zstandardFrame(blocks, windowExponent = 10) {
  const parts = blocks.flatMap(({ bytes, run }, index) => {
    const header = ((run ?? bytes.length) << 3) | (run ? 2 : 0) | (index === blocks.length - 1);
    return [bytesOf(Uint32Array, [header]).subarray(0, 3), bytes ?? Buffer.alloc(1)];
  });
  return Buffer.concat([Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0, windowExponent << 3]), ...parts]);
}

const rowsOf = (points, position, colourType = Uint16Array, padding = []) =>
  Buffer.concat(
    points.flatMap((point) => [
      position(point),
      bytesOf(Uint16Array, [point.intensity]),
      bytesOf(colourType, [...coloursOf(point), ...padding]),
    ]),
  );
const integers = (from) => (point) => bytesOf(Int32Array, storedOf(point, from));
const reals = (type) => (point) => bytesOf(type, positionOf(point));

export function eptFiles(nodes, { dataType = 'binary', doubles = false, ...changes } = {}) {
  const { min, max } = boundsOf(nodes);
  const axis = (name, i) =>
    doubles
      ? { name, type: 'float', size: 8 }
      : { name, type: 'signed', size: 4, scale: STEP, offset: CORNER[i] };
  const value = (name) => ({ name, type: 'unsigned', size: 2 });
  const files = {
    'ept.json': json({
      bounds: [...CORNER, ...FAR_CORNER],
      boundsConforming: [...min, ...max],
      dataType,
      hierarchyType: 'json',
      points: pointsOf(nodes).length,
      schema: [...['X', 'Y', 'Z'].map(axis), ...['Intensity', 'Red', 'Green', 'Blue'].map(value)],
      span: 16,
      srs: { authority: 'EPSG', horizontal: '26912' },
      ...changes,
    }),
  };
  for (const { root, listed } of pagesOf(nodes)) {
    const counts = listed.map(({ node, paged }) => [
      node.key.join('-'),
      paged ? -1 : node.points.length,
    ]);
    files[`ept-hierarchy/${root.key.join('-')}.json`] = json(Object.fromEntries(counts));
  }
  for (const { key, points } of nodes) {
    const bytes = rowsOf(points, doubles ? reals(Float64Array) : integers(CORNER));
    if (dataType === 'binary') files[`ept-data/${key.join('-')}.bin`] = bytes;
    else files[`ept-data/${key.join('-')}.zst`] = zstandardFrame([{ bytes }]);
  }
  return files;
}

const described = (name, type, elements, size) => ({ name, type, elements, size });

export function potree1Files(nodes, { version = '1.7', las = false, ...changes } = {}) {
  const box = ([lx, ly, lz], [ux, uy, uz]) => ({ lx, ly, lz, ux, uy, uz });
  const listed = version < '1.5';
  const attributes =
    version < '1.8'
      ? ['POSITION_CARTESIAN', 'INTENSITY', 'COLOR_PACKED']
      : [
          described('POSITION_CARTESIAN', 'int32', 3, 12),
          described('intensity', 'uint16', 1, 2),
          described('RGBA', 'uint8', 4, 4),
        ];
  const files = {
    'cloud.js': json({
      version,
      octreeDir: 'data',
      boundingBox: box(CORNER, FAR_CORNER),
      tightBoundingBox: box(...Object.values(boundsOf(nodes))),
      pointAttributes: las ? 'LAS' : attributes,
      spacing: 16,
      scale: STEP,
      hierarchy: listed ? nodes.map(({ name, points }) => [name, points.length]) : undefined,
      hierarchyStepSize: listed ? undefined : PAGE_LEVELS,
      ...changes,
    }),
  };
  const pathOf = ({ name }) =>
    ['data', ...(listed ? [] : ['r', ...(name.match(/\d\d/g) ?? [])]), name].join('/');
  for (const { root, listed: page } of listed ? [] : pagesOf(nodes)) {
    const record = ({ node }) => [Buffer.of(node.mask), bytesOf(Uint32Array, [node.points.length])];
    files[`${pathOf(root)}.hrc`] = Buffer.concat(page.flatMap(record));
  }
  for (const node of nodes) {
    const position = version < '1.4' ? reals(Float32Array) : integers(node.corner);
    const extension = las ? '.las' : version < '1.4' ? '' : '.bin';
    files[pathOf(node) + extension] = las
      ? lasFile(node.points, { scale: STEP, offset: node.corner })
      : rowsOf(node.points, position, Uint8Array, [255]);
  }
  return files;
}

/** The bits of three 16-bit values, taken in turn. */
function mortonCode(values) {
  let code = 0n;
  for (let bit = 0; bit < 48; bit++) {
    code |= BigInt((values[bit % 3] >> Math.floor(bit / 3)) & 1) << BigInt(bit);
  }
  return code;
}

function brotliNode(points) {
  const halves = (point) => [storedOf(point).map((value) => value >> 16), storedOf(point)];
  const columns = [
    bytesOf(BigUint64Array, points.flatMap(halves).map(mortonCode)),
    bytesOf(
      Uint16Array,
      points.map((point) => point.intensity),
    ),
    bytesOf(BigUint64Array, points.map(coloursOf).map(mortonCode)),
  ];
  return brotliCompressSync(Buffer.concat(columns));
}

export function potree2Files(nodes, { encoding = 'DEFAULT', encode, ...changes } = {}) {
  encode ??= encoding === 'BROTLI' ? brotliNode : (points) => rowsOf(points, integers(CORNER));
  const blocks = new Map(nodes.map((node) => [node, encode(node.points)]));
  const pages = pagesOf(nodes);
  const blockPlaces = placesOf(nodes, (node) => blocks.get(node).length);
  const pagePlaces = placesOf(pages, ({ listed }) => 22 * listed.length);
  const record = ({ node, paged }) => [
    Buffer.of(paged ? 2 : node.mask ? 0 : 1, node.mask),
    bytesOf(Uint32Array, [node.points.length]),
    bytesOf(BigInt64Array, (paged ? pagePlaces : blockPlaces).get(node).map(BigInt)),
  ];
  return {
    'metadata.json': json({
      version: '2.0',
      points: pointsOf(nodes).length,
      hierarchy: { firstChunkSize: pagePlaces.get(nodes[0])[1], stepSize: PAGE_LEVELS },
      offset: CORNER,
      scale: [STEP, STEP, STEP],
      spacing: 16,
      boundingBox: { min: CORNER, max: FAR_CORNER },
      encoding,
      attributes: [
        { name: 'position', type: 'int32', numElements: 3, size: 12, ...boundsOf(nodes) },
        { name: 'intensity', type: 'uint16', numElements: 1, size: 2 },
        { name: 'rgb', type: 'uint16', numElements: 3, size: 6 },
      ],
      ...changes,
    }),
    'hierarchy.bin': Buffer.concat(pages.flatMap(({ listed }) => listed.flatMap(record))),
    'octree.bin': Buffer.concat([...blocks.values()]),
  };
}

function lasRecord(userId, recordId, data, headerBytes = 54) {
  const header = Buffer.alloc(headerBytes);
  header.write(userId, 2);
  header.writeUInt16LE(recordId, 18);
  header.writeUInt16LE(data.length, 20);
  return Buffer.concat([header, data]);
}

/** Takes nodes of one point each: a LAZ chunk starts with its first point, uncompressed. */
export function copcFiles(nodes) {
  const las = (points) => lasFile(points, { scale: STEP, offset: CORNER });
  const [ONE_POINT, LAYERS, ITEMS] = [1, 10, [2, 10, 30, 3, 11, 6, 3]];
  const chunkOf = ({ points }) =>
    Buffer.concat([
      las(points).subarray(375),
      bytesOf(Uint32Array, [ONE_POINT]),
      Buffer.alloc(4 * LAYERS),
    ]);
  const compression = Buffer.concat([Buffer.alloc(32), bytesOf(Uint16Array, ITEMS)]);
  compression[0] = 3;
  compression.writeInt32LE(-1, 12);
  const pointsStart = 375 + 54 + 160 + 54 + compression.length;
  const chunks = Buffer.concat([Buffer.alloc(8, 255), ...nodes.map(chunkOf)]);
  const pages = pagesOf(nodes);
  const blockPlaces = placesOf(nodes, (node) => chunkOf(node).length, pointsStart + 8);
  const pagePlaces = placesOf(
    pages,
    ({ listed }) => 32 * listed.length,
    pointsStart + chunks.length + 60,
  );
  const entry = ({ node, paged }) => {
    const [offset, size] = (paged ? pagePlaces : blockPlaces).get(node);
    return bytesOf(Int32Array, [...node.key, offset, 0, size, paged ? -1 : ONE_POINT]);
  };
  const hierarchy = Buffer.concat(pages.flatMap(({ listed }) => listed.map(entry)));

  const info = Buffer.alloc(160);
  bytesOf(Float64Array, [...CORNER.map((value) => value + SIDE / 2), SIDE / 2, 16]).copy(info);
  bytesOf(BigUint64Array, pagePlaces.get(nodes[0]).map(BigInt)).copy(info, 40);
  const header = las(pointsOf(nodes)).subarray(0, 375);
  const { min, max } = boundsOf(nodes);
  bytesOf(Uint32Array, [pointsStart, 2]).copy(header, 96);
  header[104] |= 0x80;
  bytesOf(
    Float64Array,
    [0, 1, 2].flatMap((axis) => [max[axis], min[axis]]),
  ).copy(header, 179);
  bytesOf(Uint32Array, [pointsStart + chunks.length, 0, 1]).copy(header, 235);
  const records = [lasRecord('copc', 1, info), lasRecord('laszip encoded', 22204, compression)];
  const file = [header, ...records, chunks, lasRecord('copc', 1000, hierarchy, 60)];
  return { 'scan.copc.laz': Buffer.concat(file) };
}
