/** LAS records made straight from a source's records, which is several times faster than by columns. */
import { AXES } from '../../../base/box.ts';
import { viewOf } from '../../../io/byte-source.ts';
import type { Field, RecordShape } from '../../records.ts';
import { bytesOfType } from '../../schema.ts';
import { needsNoChange } from '../../writing/merge-attributes.ts';
import { standardFields } from '../spec/point-formats.ts';
import type { LasEncoding } from './las-fields.ts';

/** The first 20 bytes are the same in point formats 0 to 5. */
const LEGACY = standardFields(0)!;
const DEGREES_PER_STEP = 0.006;

/** The 1, 2, 4 or 8 bytes of a value that goes from one record into another as it is. */
interface Run {
  readonly from: number;
  readonly to: number;
  readonly length: number;
}

const samePlace = (a: Field, b: Field): boolean =>
  a.byteOffset === b.byteOffset && a.bitOffset === b.bitOffset && a.bitCount === b.bitCount;

/** The steps of an extended record's scan angle, for each byte that a legacy one may have. */
const ANGLE_STEPS = Int16Array.from({ length: 256 }, (_, byte) =>
  Math.round(((byte << 24) >> 24) / DEGREES_PER_STEP),
);

/** Joins the runs that follow each other in both records, and lists them as words of 4, 2 or 1 bytes. */
function wordsOf(runs: readonly Run[]): Int32Array {
  const bytes = runs.flatMap(({ from, to, length }) =>
    Array.from({ length }, (_, byte) => [from + byte, to + byte]),
  );
  const words: number[] = [];
  for (let at = 0; at < bytes.length; at += words.at(-1)!) {
    const [from, to] = bytes[at];
    const fits = (length: number): boolean =>
      Array.from({ length }).every(
        (_, byte) => `${bytes[at + byte]}` === `${[from + byte, to + byte]}`,
      );
    words.push(from, to, [4, 2, 1].find(fits)!);
  }
  return Int32Array.from(words);
}

/** Writes records of a legacy point format as those of an extended one. */
function extended(rows: Uint8Array, from: number, stride: number, words: Int32Array): Uint8Array {
  const out = new Uint8Array((rows.length / from) * stride);
  const source = viewOf(rows);
  const target = viewOf(out);
  for (let at = 0, to = 0; at < rows.length; at += from, to += stride) {
    target.setInt32(to, source.getInt32(at, true), true);
    target.setInt32(to + 4, source.getInt32(at + 4, true), true);
    target.setInt32(to + 8, source.getInt32(at + 8, true), true);
    // The intensity, the returns, and the class with its flags; then the angle, user data and source.
    const first = source.getInt32(at + 12, true);
    const second = source.getInt32(at + 16, true);
    const returns = (first & 0x70000) | ((first & 0x380000) << 1);
    const flags = ((first >>> 29) << 24) | ((first & 0xc00000) << 8);
    target.setInt32(to + 12, (first & 0xffff) | returns | flags, true);
    const classAndData = ((first >> 24) & 31) | (second & 0xff00);
    target.setInt32(to + 16, classAndData | (ANGLE_STEPS[second & 255] << 16), true);
    target.setInt16(to + 20, second >> 16, true);
    for (let word = 0; word < words.length; word += 3) {
      const start = at + words[word];
      const place = to + words[word + 1];
      if (words[word + 2] === 4) target.setInt32(place, source.getInt32(start, true), true);
      else if (words[word + 2] === 2) target.setInt16(place, source.getInt16(start, true), true);
      else out[place] = rows[start];
    }
  }
  return out;
}

/**
 * Undefined unless the rows are LAS records on the file's grid, and every value stays as it is.
 * It returns `rows` themselves if no byte changes.
 */
export function recordsOfRows(
  rows: Uint8Array,
  { schema, layout }: RecordShape,
  encoding: LasEncoding,
  source: number,
): Uint8Array | undefined {
  const { scale, offset, stride, pointFormat, targets } = encoding;
  const isOnGrid = AXES.every(
    (axis) => scale[axis] === schema.scale[axis] && offset[axis] === schema.offset[axis],
  );
  if (!schema.las || !isOnGrid || layout.positionType !== 'i32') return undefined;
  const extending = schema.las.pointFormat < 6 && pointFormat >= 6;
  if (!extending && (stride !== layout.stride || targets.length !== layout.fields.length)) {
    return undefined;
  }

  const runs: Run[] = [];
  for (const target of targets) {
    const name = target.from ?? target.name;
    const index = schema.attributes.findIndex((own) => own.name === name);
    if (index < 0) {
      if (!extending || target.fill || target.noData) return undefined;
      continue;
    }
    const [own, field] = [schema.attributes[index], layout.fields[index]];
    const isLegacy = extending && !target.from && index < LEGACY.fields.length;
    const scaling = target.scalings?.[source];
    if (isLegacy && name === 'scanAngle' && !scaling && !target.limits) continue;
    if (!needsNoChange(own, target, scaling)) return undefined;
    if (!extending && !samePlace(field, target)) return undefined;
    if (!extending || isLegacy) continue;
    if (field.bitCount || target.bitCount) return undefined;
    runs.push({ from: field.byteOffset, to: target.byteOffset, length: bytesOfType(own.type) });
  }
  return extending ? extended(rows, layout.stride, stride, wordsOf(runs)) : rows;
}
