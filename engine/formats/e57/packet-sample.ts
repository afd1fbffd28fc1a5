/**
 * Records from the middle of a large scan, without adding up the packets before them. It serves
 * only the first picture and the planning of a build; ranges are always found exactly.
 *
 * A writer puts the same records into every stream, but holds back the bits of an unfinished word.
 * So the first whole record of a packet starts at a bit that depends only on the record's number
 * modulo 64. The streams' lengths rule out most choices, and of the rest the right one gives by far
 * the smoothest values.
 */
import { withFieldKernel } from '../table/field-kernel.ts';
import type { FieldCoding } from './fields.ts';
import { findPacket, SEARCHED_BYTES } from './packets.ts';
import type { Packet, Streams } from './packets.ts';
import type { PageReader } from './pages.ts';
import type { Section } from './stations.ts';
import { allocateColumn, unpack, valuesOf } from './unpack.ts';

const PROBED_RECORDS = 192;
const WIDEST_WORD = 64;
/** The most records that a word holds. */
const WORD_RECORDS = 8;
/** The margin by which the best start must win. An error of one bit adds about a bit a step. */
const CLEAR_LEAD = 0.3;

/** Writers hold back either part of a byte, or part of the smallest word that fits a value. */
const WORD_BITS = [
  (): number => 8,
  (bits: number): number => 2 ** Math.ceil(Math.log2(Math.max(bits, 8))),
];

const fewestRecords = (lengths: readonly number[], fields: readonly FieldCoding[]): number =>
  Math.min(...fields.map(({ bits }, field) => (bits ? (8 * lengths[field]) / bits : Infinity)));

/** The ways a packet can start that explain the lengths of its streams: each a first bit a field. */
function possibleStarts({ lengths }: Packet, { fields }: Section): number[][] {
  const fewest = Math.floor(fewestRecords(lengths, fields));
  const counts = Array.from({ length: 2 * WORD_RECORDS }, (_, i) => fewest - WORD_RECORDS + i);
  return WORD_BITS.flatMap((wordBits) => {
    const words = fields.map(({ bits }) => wordBits(bits));
    const heldBack = (record: number, field: number): number =>
      (record * fields[field].bits) % words[field];
    const explains = (record: number, count: number): boolean =>
      fields.every(
        ({ bits }, field) =>
          8 * lengths[field] ===
          heldBack(record, field) + count * bits - heldBack(record + count, field),
      );
    return Array.from({ length: WIDEST_WORD }, (_, record) => record)
      .filter((record) => counts.some((count) => explains(record, count)))
      .map((record) => fields.map((_, field) => heldBack(record, field)));
  });
}

/** The bits that a step from one value to the next takes, on average. */
const roughness = (stream: Uint8Array, firstBit: number, field: FieldCoding): number =>
  withFieldKernel((kernel) => {
    const column = allocateColumn(kernel, PROBED_RECORDS);
    unpack(kernel, stream, firstBit, field, column);
    const values = valuesOf(kernel, column);
    let sum = 0;
    for (let i = 1; i < values.length; i++)
      sum += Math.log2(1 + Math.abs(values[i] - values[i - 1]));
    return sum / values.length;
  });

/** Undefined unless one choice is clearly best for the coordinates. */
function likeliestStart(
  starts: number[][],
  pieces: readonly Uint8Array[],
  { fields }: Section,
): number[] | undefined {
  if (starts.length === 0) return undefined;
  const known = fields.map((): number[] => []);
  const choices = starts.map((firstBits) => {
    let score = 0;
    for (const [index, field] of fields.entries()) {
      const bit = firstBits[index];
      if (!field.float) score += known[index][bit] ??= roughness(pieces[index], bit, field);
    }
    return { firstBits, score };
  });
  const best = choices.reduce((a, b) => (b.score < a.score ? b : a));
  // A choice that is whole records away in all three coordinates gives the same positions.
  const differs = (firstBits: number[]): boolean => {
    const shifts = [0, 1, 2]
      .filter((axis) => fields[axis].bits > 0)
      .map((axis) => (firstBits[axis] - best.firstBits[axis]) / fields[axis].bits);
    return shifts.some((shift) => shift !== shifts[0] || !Number.isInteger(shift));
  };
  const rival = choices.some(
    ({ firstBits, score }) => score < best.score + CLEAR_LEAD && differs(firstBits),
  );
  return rival ? undefined : best.firstBits;
}

/** Up to `count` records from about `share` of the way through, if their start can be found. */
export async function samplePackets(
  pages: PageReader,
  section: Section,
  share: number,
  count: number,
): Promise<Streams | undefined> {
  const size = section.end - section.start;
  const length = Math.min(size, SEARCHED_BYTES);
  const offset = section.start + Math.floor(share * (size - length));
  const bytes = await pages.read(offset, length);
  const [at, packet] = findPacket(bytes, offset, section) ?? [0];
  if (!packet) return undefined;
  const records = Math.floor(fewestRecords(packet.lengths, section.fields)) - WORD_RECORDS;
  if (records < PROBED_RECORDS) return undefined;

  // The reader's next call overwrites `bytes`.
  const content = bytes.slice(at, at + packet.length);
  const pieces = packet.starts.map((start) => content.subarray(start));
  const firstBits = likeliestStart(possibleStarts(packet, section), pieces, section);
  return firstBits && { records: Math.min(records, count), pieces, firstBits };
}
