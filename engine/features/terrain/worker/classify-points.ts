/** Compares points with a ground model, and sets their classes. */
import type { TaskContext } from '../../../../scheduler/messages.ts';
import { withScratchAsync } from '../../../base/scratch.ts';
import type { Scratch } from '../../../base/scratch.ts';
import { loadFragments } from '../../../building/fragments.ts';
import { rowsOf } from '../../../building/worker/row-tasks.ts';
import { newColumn, numbersOf } from '../../../formats/columns.ts';
import { readColumn, writeColumn } from '../../../formats/records.ts';
import type { RecordShape } from '../../../formats/records.ts';
import { viewOf } from '../../../io/byte-source.ts';
import { MODEL_SIDE } from '../model/cells.ts';
import type { GroundModel } from '../model/cells.ts';
import { GROUND_CLASS, NO_DATA, UNCLASSIFIED } from '../model/surfaces.ts';
import { KERNEL } from './kernel.ts';
import { bytesToLocate, locatePoints } from './locate-points.ts';
import { readPart } from './part-points.ts';
import type { Part, PartPoints } from './part-points.ts';

export interface Classing {
  readonly model: GroundModel;
  /** Of the result, with the schema that `classifiedSchema` gives. */
  readonly shape: RecordShape;
  readonly addsHeights: boolean;
}

export interface GroundCount {
  readonly points: number;
  readonly ground: number;
  /** The points whose class is not the one that they had. */
  readonly changed: number;
}

interface Comparison {
  readonly isGround: Uint8Array;
  /** In the scan's unit. Points that are not measurements have none. */
  readonly heights: Float32Array;
}

const changedMeanwhile = (): Error =>
  new Error('its points changed while the ground was being found');

export function compareWithGround(
  read: PartPoints,
  { size, blocks }: GroundModel,
  scratch: Scratch,
): Promise<Comparison> {
  const { count, causes } = read;
  return KERNEL.use(bytesToLocate(read) + 5 * count, async (kernel) => {
    const found = locatePoints(kernel, read, size, causes);
    if (!found) throw changedMeanwhile();
    const { located, runs } = found;
    const isGround = kernel.take(Uint8Array, count).fill(0);
    const heights = kernel.take(Float32Array, count).fill(NO_DATA);
    const model = kernel.take(Uint8Array, 2 * Float32Array.BYTES_PER_ELEMENT * MODEL_SIDE ** 2);
    const unit = 1 / size.heightFactor;
    for (const { key, lastRun } of found.blocks) {
      const fragment = blocks.get(key);
      if (!fragment) throw changedMeanwhile();
      await loadFragments([fragment], model);
      kernel.call('compareBlock', located, runs, lastRun, model, unit, isGround, heights);
    }
    const kept = {
      isGround: scratch.take(Uint8Array, count),
      heights: scratch.take(Float32Array, count),
    };
    kept.isGround.set(isGround);
    kept.heights.set(heights);
    return kept;
  });
}

/** A copy of the rows, with zeros where attributes are added. */
function widened(rows: Uint8Array, count: number, stride: number): Uint8Array {
  const ownStride = rows.length / count;
  if (ownStride === stride) return rows.slice();
  const wide = new Uint8Array(count * stride);
  for (let i = 0; i < count; i++) {
    for (let byte = 0; byte < ownStride; byte++)
      wide[i * stride + byte] = rows[i * ownStride + byte];
  }
  return wide;
}

/** Sets the classes in the rows, and returns how many changed. */
function setClasses(
  rows: Uint8Array,
  { schema, layout: { stride, fields } }: RecordShape,
  isGround: Uint8Array,
  causes: Uint8Array | undefined,
): number {
  const index = schema.attributes.findIndex(({ name }) => name === 'classification');
  const { type, scale = 1, offset = 0 } = schema.attributes[index];
  const ground = (GROUND_CLASS - offset) / scale;
  const other = (UNCLASSIFIED - offset) / scale;
  let changed = 0;
  if (type === 'u8') {
    // A class may share its byte with flags.
    const { byteOffset, bitOffset = 0, bitCount = 8 } = fields[index];
    const mask = ((1 << bitCount) - 1) << bitOffset;
    const [groundBits, otherBits] = [ground << bitOffset, other << bitOffset];
    for (let i = 0, at = byteOffset; i < isGround.length; i++, at += stride) {
      if (isGround[i] === +((rows[at] & mask) === groundBits) || (causes && causes[i])) continue;
      rows[at] = (rows[at] & ~mask) | (isGround[i] ? groundBits : otherBits);
      changed++;
    }
    return changed;
  }
  const column = newColumn(type, isGround.length);
  readColumn(viewOf(rows), stride, fields[index], type, column);
  numbersOf(column).forEach((value, i) => {
    if (isGround[i] === +(value === ground) || causes?.[i]) return;
    const next = isGround[i] ? ground : other;
    column[i] = typeof column[i] === 'bigint' ? BigInt(next) : next;
    changed++;
  });
  writeColumn(viewOf(rows), stride, fields[index], type, column);
  return changed;
}

/** A raw scan's rows keep every other bit. */
export function classifyPart(
  input: Part & { classing: Classing },
  { signal }: TaskContext,
): Promise<GroundCount & { rows: Uint8Array }> {
  const { model, shape, addsHeights } = input.classing;
  const { stride, fields } = shape.layout;
  return withScratchAsync(async (scratch) => {
    const read = await readPart(input, undefined, signal, scratch);
    const { count, points } = read;
    const { isGround, heights } = await compareWithGround(read, model, scratch);
    for (const { name, type } of read.rows ? [] : shape.schema.attributes) {
      if (!points.attributes.has(name)) points.attributes.set(name, newColumn(type, count));
    }
    const rows = read.rows ? widened(read.rows, count, stride) : rowsOf(points, shape);
    const changed = setClasses(rows, shape, isGround, read.causes);
    if (addsHeights) writeColumn(viewOf(rows), stride, fields.at(-1)!, 'f32', heights);
    let ground = 0;
    for (let i = 0; i < count; i++) ground += isGround[i];
    return { points: count, ground, changed, rows };
  });
}
