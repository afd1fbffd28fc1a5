/** Places points in cells, lists them by block, and compares them with a block's ground. */
import { Bytes, Doubles, Floats, Ints } from '../values';

export const BLOCK_SHIFT = 7;
export const BLOCK_CELLS = 1 << BLOCK_SHIFT;
const MODEL_SIDE = BLOCK_CELLS + 2;
/** Little but ground lies below the surface, so the tolerance there is this many times as wide. */
const BELOW: f32 = 3;

/** A located point has four words: its cell in its block or -1, its place in that cell, its height. */
export const POINT_WORDS = 4;
/** A run of points in one block has three: its first point, its end, and the block's run before it. */
export const RUN_WORDS = 3;
/** A block has four: its column, its row, its last run and its number of points. */
const BLOCK_WORDS = 4;

const TOO_MANY_BLOCKS = -1;
const TOO_FAR = -2;

/**
 * `frame` holds the rows' scale and offset, and then the size of a cell with the factor for heights.
 * `slots` is a hash table of zeros, twice as long as `mostBlocks`, which is a power of two.
 * Returns the number of blocks, or one of the two codes above.
 */
export function locatePoints(
  rows: usize,
  count: i32,
  stride: i32,
  isWide: bool,
  frame: Doubles,
  skipped: Bytes,
  located: Ints,
  runs: Ints,
  blocks: Ints,
  slots: Ints,
  mostBlocks: i32,
): i32 {
  const scale = frame.vector(0);
  const offset = frame.vector(3);
  const size = frame.vector(6);
  const scaleZ = frame[2];
  const offsetZ = frame[5];
  const heightFactor = frame[8];
  const limit = f64x2.splat(2147483520);
  let blockCount = 0;
  let block = -1;
  let blockColumn = 0;
  let blockRow = 0;
  let run = -RUN_WORDS;
  for (let i = 0; i < count; i++, rows += stride) {
    const to = POINT_WORDS * i;
    if (skipped[i]) {
      located[to] = -1;
      continue;
    }
    const stored = isWide ? v128.load(rows) : f64x2.convert_low_i32x4_s(v128.load64_zero(rows));
    const z = isWide ? load<f64>(rows, 16) : <f64>load<i32>(rows, 8);
    const place = f64x2.div(f64x2.add(f64x2.mul(stored, scale), offset), size);
    const corner = f64x2.floor(place);
    if (!i64x2.all_true(f64x2.lt(f64x2.abs(corner), limit))) return TOO_FAR;
    const cell = i32x4.trunc_sat_f64x2_s_zero(corner);
    const column = i32x4.extract_lane(cell, 0);
    const row = i32x4.extract_lane(cell, 1);
    if (block < 0 || column >> BLOCK_SHIFT != blockColumn || row >> BLOCK_SHIFT != blockRow) {
      blockColumn = column >> BLOCK_SHIFT;
      blockRow = row >> BLOCK_SHIFT;
      let slot = ((blockColumn * 0x2545f491 + blockRow) * 0x61c88647) >>> 16;
      for (; ; slot++) {
        slot &= 2 * mostBlocks - 1;
        block = slots[slot] - BLOCK_WORDS;
        if (block < 0 || (blocks[block] == blockColumn && blocks[block + 1] == blockRow)) break;
      }
      if (block < 0) {
        if (blockCount == mostBlocks) return TOO_MANY_BLOCKS;
        block = BLOCK_WORDS * blockCount++;
        slots[slot] = block + BLOCK_WORDS;
        blocks.setVector(block, i32x4(blockColumn, blockRow, -1, 0));
      }
      run += RUN_WORDS;
      runs[run] = i;
      runs[run + 2] = blocks[block + 2];
      blocks[block + 2] = run;
    }
    runs[run + 1] = i + 1;
    blocks[block + 3] += 1;
    located[to] = ((row & (BLOCK_CELLS - 1)) << BLOCK_SHIFT) | (column & (BLOCK_CELLS - 1));
    v128.store64_lane(
      located.addressOf(to + 1),
      f32x4.demote_f64x2_zero(f64x2.sub(place, corner)),
      0,
    );
    store<f32>(located.addressOf(to + 3), <f32>((z * scaleZ + offsetZ) * heightFactor));
  }
  return blockCount;
}

/** `model` is a block of a `GroundModel`. A point with no ground near it keeps its `heights` entry. */
export function compareBlock(
  located: Floats,
  runs: Ints,
  lastRun: i32,
  model: Floats,
  unitsPerMetre: f32,
  isGround: Bytes,
  heights: Floats,
): void {
  for (let run = lastRun; run >= 0; run = runs[run + 2]) {
    for (let i = runs[run], end = runs[run + 1]; i < end; i++) {
      const from = POINT_WORDS * i;
      const cell = changetype<Ints>(located)[from];
      if (cell < 0) continue;
      // The model has one more cell all round, and its heights lie at the cells' centres.
      const own = ((cell >> BLOCK_SHIFT) + 1) * MODEL_SIDE + (cell & (BLOCK_CELLS - 1)) + 1;
      const isWest = i32(located[from + 1] < 0.5);
      const isSouth = i32(located[from + 2] < 0.5);
      const at = own - isWest - MODEL_SIDE * isSouth;
      const u = located[from + 1] - 0.5 + <f32>isWest;
      const v = located[from + 2] - 0.5 + <f32>isSouth;
      const south = model[at] + u * (model[at + 1] - model[at]);
      const above = at + MODEL_SIDE;
      const north = model[above] + u * (model[above + 1] - model[above]);
      const height = located[from + 3] - south - v * (north - south);
      const tolerance = model[MODEL_SIDE * MODEL_SIDE + own];
      isGround[i] = u8(height <= tolerance) & u8(height >= -BELOW * tolerance);
      if (height == height) heights[i] = height * unitsPerMetre;
    }
  }
}
