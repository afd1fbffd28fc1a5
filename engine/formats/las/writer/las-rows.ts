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

/** Writes records of a legacy point format as those of an extended one. */
function extended(rows: Uint8Array, from: number, stride: number, runs: Run[]): Uint8Array {
  const out = new Uint8Array((rows.length / from) * stride);
  const source = viewOf(rows);
  const target = viewOf(out);
  for (let at = 0, to = 0; at < rows.length; at += from, to += stride) {
    const returns = rows[at + 14];
    const classByte = rows[at + 15];
    target.setInt32(to, source.getInt32(at));
    target.setInt32(to + 4, source.getInt32(at + 4));
    target.setInt32(to + 8, source.getInt32(at + 8));
    target.setInt16(to + 12, source.getInt16(at + 12));
    out[to + 14] = (returns & 7) | ((returns & 0x38) << 1);
    out[to + 15] = (classByte >> 5) | (returns & 0xc0);
    out[to + 16] = classByte & 31;
    out[to + 17] = rows[at + 17];
    target.setInt16(to + 18, Math.round(source.getInt8(at + 16) / DEGREES_PER_STEP), true);
    target.setInt16(to + 20, source.getInt16(at + 18));
    for (let index = 0; index < runs.length; index++) {
      const run = runs[index];
      if (run.length === 1) out[to + run.to] = rows[at + run.from];
      for (let byte = 0; byte + 1 < run.length; byte += 2) {
        target.setInt16(to + run.to + byte, source.getInt16(at + run.from + byte, true), true);
      }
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
  return extending ? extended(rows, layout.stride, stride, runs) : rows;
}
