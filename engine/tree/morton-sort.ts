/** Sorts rows along a Z-order curve through cubic cells whose size is a power of two. */
import { AXES, perAxis } from '../formats/box.ts';
import type { Box, Vec3 } from '../formats/box.ts';
import { clampLevel, LEVELS_PER_OCTAVE, UNIT_LEVEL } from '../formats/levels.ts';

const MAX_KEY_BITS = 30;
const MAX_AXIS_BITS = 14;

export interface PositionRows {
  readonly view: DataView;
  readonly stride: number;
  readonly wide: boolean;
  readonly metric: Vec3;
}

/** Parallel arrays of equal length. `order` comes in as the rows to sort and leaves sorted. */
export interface SortArrays {
  readonly order: Int32Array;
  readonly keys: Int32Array;
  readonly spareOrder: Int32Array;
  readonly spareKeys: Int32Array;
}

function boundsOf({ view, stride, wide }: PositionRows, order: Int32Array): Box {
  let [minX, minY, minZ] = [Infinity, Infinity, Infinity];
  let [maxX, maxY, maxZ] = [-Infinity, -Infinity, -Infinity];
  for (let i = 0; i < order.length; i++) {
    const at = order[i] * stride;
    const x = wide ? view.getFloat64(at, true) : view.getInt32(at, true);
    const y = wide ? view.getFloat64(at + 8, true) : view.getInt32(at + 4, true);
    const z = wide ? view.getFloat64(at + 16, true) : view.getInt32(at + 8, true);
    if (x < minX) minX = x;
    if (x > maxX) maxX = x;
    if (y < minY) minY = y;
    if (y > maxY) maxY = y;
    if (z < minZ) minZ = z;
    if (z > maxZ) maxZ = z;
  }
  return { min: [minX, minY, minZ], max: [maxX, maxY, maxZ] };
}

/** The finest cell size, as an exponent of two, at which the key still fits. */
function chooseCells(lengths: Vec3, count: number): { exponent: number; bits: Vec3 } {
  const axisLimit = Math.min(MAX_AXIS_BITS, Math.ceil(Math.log2(count)) + 2);
  for (let exponent = Math.floor(Math.log2(Math.max(...lengths))) - axisLimit; ; exponent++) {
    const bits = perAxis((axis) => 32 - Math.clz32(lengths[axis] * 2 ** -exponent));
    const fits = Math.max(...bits) <= axisLimit && bits[0] + bits[1] + bits[2] <= MAX_KEY_BITS;
    if (fits) return { exponent, bits };
  }
}

function computeKeys(
  { view, stride, wide }: PositionRows,
  [minX, minY, minZ]: Vec3,
  [toX, toY, toZ]: Vec3,
  [spreadX, spreadY, spreadZ]: Int32Array[],
  order: Int32Array,
  keys: Int32Array,
): void {
  for (let i = 0; i < order.length; i++) {
    const at = order[i] * stride;
    const x = wide ? view.getFloat64(at, true) : view.getInt32(at, true);
    const y = wide ? view.getFloat64(at + 8, true) : view.getInt32(at + 4, true);
    const z = wide ? view.getFloat64(at + 16, true) : view.getInt32(at + 8, true);
    keys[i] =
      spreadX[((x - minX) * toX) | 0] |
      spreadY[((y - minY) * toY) | 0] |
      spreadZ[((z - minZ) * toZ) | 0];
  }
}

function radixPass(
  keys: Int32Array,
  order: Int32Array,
  keysOut: Int32Array,
  orderOut: Int32Array,
  shift: number,
  starts: Int32Array,
): void {
  const mask = starts.length - 1;
  for (let digit = 0, sum = 0; digit <= mask; digit++) {
    const count = starts[digit];
    starts[digit] = sum;
    sum += count;
  }
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i];
    const to = starts[(key >> shift) & mask]++;
    keysOut[to] = key;
    orderOut[to] = order[i];
  }
}

/** Three passes, from the spare arrays to the main ones. */
function radixSort({ order, keys, spareOrder, spareKeys }: SortArrays, keyBits: number): void {
  const bits = Math.ceil(keyBits / 3);
  const mask = (1 << bits) - 1;
  const [low, middle, high] = AXES.map(() => new Int32Array(mask + 1));
  for (let i = 0; i < spareKeys.length; i++) {
    const key = spareKeys[i];
    low[key & mask]++;
    middle[(key >> bits) & mask]++;
    high[key >> (2 * bits)]++;
  }
  radixPass(spareKeys, spareOrder, keys, order, 0, low);
  radixPass(keys, order, spareKeys, spareOrder, bits, middle);
  radixPass(spareKeys, spareOrder, keys, order, 2 * bits, high);
}

/**
 * Sorts `arrays.order`, leaving the keys beside it. Returns the level of the smallest cell that
 * holds two keys, indexed by the leading zeros of their XOR; undefined if all rows coincide.
 */
export function mortonSort(rows: PositionRows, arrays: SortArrays): Uint8Array | undefined {
  const { min, max } = boundsOf(rows, arrays.order);
  const lengths = perAxis((axis) => (max[axis] - min[axis]) * rows.metric[axis]);
  const longest = Math.max(...lengths);
  if (!(longest > 1e-30 && longest < 1e30)) return undefined;
  const { exponent, bits } = chooseCells(lengths, arrays.order.length);

  const finestLevel = UNIT_LEVEL + LEVELS_PER_OCTAVE * exponent;
  const levels = new Uint8Array(33).fill(clampLevel(finestLevel));
  const spread = AXES.map((axis) => new Int32Array(1 << bits[axis]));
  let keyBits = 0;
  for (let octave = 0; octave < MAX_AXIS_BITS; octave++) {
    for (const axis of AXES.filter((candidate) => octave < bits[candidate])) {
      const table = spread[axis];
      const half = 1 << octave;
      for (let cell = 0; cell < half; cell++) table[half + cell] = table[cell] | (1 << keyBits);
      levels[31 - keyBits++] = clampLevel(finestLevel + LEVELS_PER_OCTAVE * octave + axis + 1);
    }
  }

  const cellsPerUnit = perAxis((axis) => rows.metric[axis] * 2 ** -exponent);
  arrays.spareOrder.set(arrays.order);
  computeKeys(rows, min, cellsPerUnit, spread, arrays.spareOrder, arrays.spareKeys);
  radixSort(arrays, keyBits);
  return levels;
}
