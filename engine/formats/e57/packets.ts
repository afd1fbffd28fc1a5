/**
 * Each field is one stream of bits, cut into packets with no regard for the other fields. No packet
 * says which record it starts at, so finding a record means adding up the headers before it.
 */
import type { PageReader } from './pages.ts';
import type { Section } from './stations.ts';

/** The boundary between two packets. */
export interface PacketBoundary {
  readonly offset: number;
  /** For each field that is read, the bytes of its stream that lie before. */
  readonly passed: readonly number[];
}

/** Consecutive records, as a piece of each field's stream. */
export interface Streams {
  readonly records: number;
  readonly pieces: readonly Uint8Array[];
  readonly firstBits: readonly number[];
}

export interface Packet {
  readonly length: number;
  /** For each field that is read, where its bytes are in the packet. */
  readonly starts: readonly number[];
  readonly lengths: readonly number[];
  readonly restarts: boolean;
}

const DATA_PACKET = 1;
const MAX_PACKET_BYTES = 65536;
/** Enough to hold a whole packet and the start of the next, wherever they begin. */
export const SEARCHED_BYTES = 2 * MAX_PACKET_BYTES + 8;
const LAST_PACKET_TYPE = 2;

const headerBytesOf = ({ streamCount }: Section): number => 6 + 2 * streamCount;

export const firstBoundary = ({ start, fields }: Section): PacketBoundary => ({
  offset: start,
  passed: fields.map(() => 0),
});

/** The packet that `bytes` start with, or undefined if it is not one of this section's. */
function parsePacket(bytes: Uint8Array, section: Section): Packet | undefined {
  const word = (at: number): number => bytes[at] | (bytes[at + 1] << 8);
  const length = word(2) + 1;
  if (bytes[0] > LAST_PACKET_TYPE || length < 4) return undefined;
  const { fields, streamCount } = section;
  if (bytes[0] !== DATA_PACKET || word(4) === 0) {
    const none = fields.map(() => 0);
    return { length, starts: none, lengths: none, restarts: false };
  }
  const starts = [headerBytesOf(section)];
  for (let stream = 0; stream < streamCount; stream++)
    starts.push(starts[stream] + word(6 + 2 * stream));
  if (word(4) !== streamCount || starts[streamCount] > length) return undefined;
  return {
    length,
    starts: fields.map(({ stream }) => starts[stream]),
    lengths: fields.map(({ stream }) => word(6 + 2 * stream)),
    restarts: (bytes[1] & 1) === 1,
  };
}

/** The first whole data packet in `bytes`: one whose lengths add up, and that another follows. */
export function findPacket(
  bytes: Uint8Array,
  offset: number,
  section: Section,
): [number, Packet] | undefined {
  const headerBytes = headerBytesOf(section);
  const isData = (at: number): boolean =>
    bytes[at] === DATA_PACKET &&
    bytes[at + 1] <= 1 &&
    (bytes[at + 4] | (bytes[at + 5] << 8)) === section.streamCount;
  for (
    let at = (((section.start - offset) % 4) + 4) % 4;
    at + headerBytes <= bytes.length;
    at += 4
  ) {
    const packet = isData(at) ? parsePacket(bytes.subarray(at), section) : undefined;
    if (packet && isData(at + packet.length)) return [at, packet];
  }
  return undefined;
}

/** How many records lie wholly before a boundary. */
export const recordsBefore = ({ fields }: Section, { passed }: PacketBoundary): number =>
  Math.min(
    ...fields.map(({ bits }, field) => (bits ? Math.floor((8 * passed[field]) / bits) : Infinity)),
  );

/** Whether no part of `record`, or of a later one, lies before a boundary. */
export const precedes = (
  { fields }: Section,
  { passed }: PacketBoundary,
  record: number,
): boolean => fields.every(({ bits }, field) => bits === 0 || 8 * passed[field] <= record * bits);

const after = (
  { offset, passed }: PacketBoundary,
  { length, lengths }: Packet,
): PacketBoundary => ({
  offset: offset + length,
  passed: passed.map((bytes, field) => bytes + lengths[field]),
});

/** A slight overestimate of the bytes from a boundary to `record`. */
const bytesUpTo = (section: Section, boundary: PacketBoundary, record: number): number =>
  (1.01 * (record - recordsBefore(section, boundary)) * section.recordBits) / 8 + MAX_PACKET_BYTES;

/** Undefined at the end of the section. */
async function packetAt(
  pages: PageReader,
  section: Section,
  boundary: PacketBoundary,
  wanted: number,
): Promise<Packet | undefined> {
  const room = section.end - boundary.offset;
  if (room < headerBytesOf(section)) return undefined;
  const header = await pages.read(boundary.offset, headerBytesOf(section), wanted);
  const packet = parsePacket(header, section) ?? pages.refuse('a packet of points is damaged');
  if (
    packet.restarts &&
    !precedes(section, boundary, Math.min(recordsBefore(section, boundary), 2 ** 53))
  ) {
    pages.refuse('its points are packed in padded chunks, which cannot be read', 'unsupported');
  }
  return packet.length <= room ? packet : undefined;
}

/** Visits boundaries while they are `allowed`. `end` estimates where that stops. */
export async function walk(
  pages: PageReader,
  section: Section,
  from: PacketBoundary,
  end: number,
  allowed: (boundary: PacketBoundary) => boolean,
  visit: (boundary: PacketBoundary) => void,
): Promise<PacketBoundary> {
  // Skipping packet bodies pays only on a local disk, where small reads are cheap.
  const skips = pages.source.ref.kind === 'path';
  for (let boundary = from; ;) {
    const wanted = skips ? 0 : Math.max(end - boundary.offset, 4 * MAX_PACKET_BYTES);
    const packet = await packetAt(pages, section, boundary, wanted);
    const next = packet && after(boundary, packet);
    if (!next || !allowed(next)) return boundary;
    visit((boundary = next));
  }
}

/** Collects up to `count` records from `first` on, starting at a boundary before them. */
export async function gather(
  pages: PageReader,
  section: Section,
  from: PacketBoundary,
  first: number,
  count: number,
  visit: (boundary: PacketBoundary) => void,
): Promise<Streams> {
  const end = first + count;
  const pieces = section.fields.map(({ bits }) => {
    const [start, stop] = [Math.floor((first * bits) / 8), Math.ceil((end * bits) / 8)];
    return {
      start,
      stop,
      bytes: pages.context.scratch.take(Uint8Array, stop - start),
    };
  });
  let boundary = from;
  while (recordsBefore(section, boundary) < end) {
    const wanted = bytesUpTo(section, boundary, end);
    const packet = await packetAt(pages, section, boundary, wanted);
    if (!packet) break;
    let content: Uint8Array | undefined;
    for (const [field, { start, stop, bytes }] of pieces.entries()) {
      const passed = boundary.passed[field];
      const [low, high] = [Math.max(start, passed), Math.min(stop, passed + packet.lengths[field])];
      if (low >= high) continue;
      content ??= await pages.read(boundary.offset, packet.length, wanted);
      const shift = packet.starts[field] - passed;
      bytes.set(content.subarray(low + shift, high + shift), low - start);
    }
    boundary = after(boundary, packet);
    visit(boundary);
  }
  return {
    records: Math.max(0, Math.min(end, recordsBefore(section, boundary)) - first),
    pieces: pieces.map(({ bytes }) => bytes),
    firstBits: section.fields.map(({ bits }) => (first * bits) % 8),
  };
}
