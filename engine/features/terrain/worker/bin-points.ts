/** The pass over the points that every terrain job starts with. */
import type { TaskContext } from '../../../../scheduler/messages.ts';
import { withScratchAsync } from '../../../base/scratch.ts';
import type { Scratch } from '../../../base/scratch.ts';
import type { SpillFile } from '../../../building/fragments.ts';
import { COLOUR_NAMES } from '../../../formats/attribute-names.ts';
import { finiteRange, numbersOf } from '../../../formats/columns.ts';
import type { NumberColumn } from '../../../formats/columns.ts';
import type { RangeNotes } from '../../../formats/range-notes.ts';
import { attributesForValues, countCauses, missingValuesOf } from '../../../formats/unmeasured.ts';
import type { LeftOut } from '../../../formats/unmeasured.ts';
import { BLOCK_CELLS, RECORD_BYTES, rectOfBlock } from '../model/cells.ts';
import type { CellBlock, CellSize, GroundModel, Reduction } from '../model/cells.ts';
import { GROUND_CLASS } from '../model/surfaces.ts';
import { spillPieces } from './cell-records.ts';
import { emptyWindow, SIGN_OF } from './cell-window.ts';
import { compareWithGround } from './classify-points.ts';
import { KERNEL } from './kernel.ts';
import type { Kernel } from './kernel.ts';
import { bytesToLocate, locatePoints, POINT_WORDS } from './locate-points.ts';
import type { LocatedPoints } from './locate-points.ts';
import { meaningsOf, readPart, schemaOfPart } from './part-points.ts';
import type { Part, PartPoints } from './part-points.ts';

export interface Binning {
  readonly size: CellSize;
  readonly reduction: Reduction;
  /** In place of a point's place in its cell and its height. */
  readonly values?: 'intensity' | 'colour';
  /** Takes only the points of class 2, or only those that lie on a model. */
  readonly ground?: 'class' | GroundModel;
}

export interface BinnedPart {
  readonly blocks: CellBlock[];
  /** The points touch so many blocks that none is returned: the cells are too small. */
  readonly isTooSparse: boolean;
  readonly read: number;
  readonly brightest: number;
  readonly leftOut?: LeftOut;
  readonly notes?: RangeNotes;
}

async function skippedPoints(
  read: PartPoints,
  { ground }: Binning,
  names: readonly string[],
  scratch: Scratch,
): Promise<Uint8Array> {
  const { points, schema, causes } = read;
  const skipped = causes?.slice() ?? new Uint8Array(points.count);
  for (const name of names) {
    if (!points.attributes.has(name)) return skipped.fill(1);
    missingValuesOf(points, schema, name)?.forEach((missing, i) => (skipped[i] |= missing));
  }
  if (ground === 'class') {
    const classes = meaningsOf(read, 'classification');
    if (!classes) return skipped.fill(1);
    for (let i = 0; i < skipped.length; i++) if (classes[i] !== GROUND_CLASS) skipped[i] = 1;
  } else if (ground) {
    const { isGround } = await compareWithGround(read, ground, scratch);
    for (let i = 0; i < skipped.length; i++) if (!isGround[i]) skipped[i] = 1;
  }
  return skipped;
}

/** Puts one value, or three, in place of each point's place in its cell and its height. */
function setValues({ located }: LocatedPoints, columns: readonly NumberColumn[]): void {
  for (let word = 1; columns.length > 0 && word < POINT_WORDS; word++) {
    const values = columns[word - 1] ?? columns[0];
    for (let i = 0; i < values.length; i++) located[POINT_WORDS * i + word] = values[i];
  }
}

/** The blocks' only fragments lie in the kernel's memory. */
function reduceBlocks(
  kernel: Kernel,
  { located, runs, blocks }: LocatedPoints,
  reduction: Reduction,
): CellBlock[] {
  emptyWindow(kernel, rectOfBlock(0));
  const cells = kernel.take(Int32Array, BLOCK_CELLS ** 2);
  const bounds = kernel.take(Int32Array, 4);
  let rest = kernel.take(Uint8Array, (RECORD_BYTES * located.length) / POINT_WORDS);
  const sign = SIGN_OF[reduction];
  return blocks.map(({ key, lastRun, points }) => {
    const count = kernel.call('reduceBlock', located, runs, lastRun, sign, cells, rest, bounds);
    const records = rest.subarray(0, RECORD_BYTES * count);
    rest = rest.subarray(records.length);
    const [{ left, bottom }, [west, east, south, north]] = [rectOfBlock(key), bounds];
    const size = { width: east - west + 1, height: north - south + 1 };
    const filled = { left: left + west, bottom: bottom + south, ...size };
    return { key, points, filled, fragments: [records] };
  });
}

export function binPart(
  input: Part & { binning: Binning; spill?: SpillFile },
  context: TaskContext,
): Promise<BinnedPart> {
  const { size, reduction, values, ground } = input.binning;
  const names = values === 'colour' ? COLOUR_NAMES : values ? [values] : [];
  const needed = [...names, ...attributesForValues(names, schemaOfPart(input))];
  if (ground === 'class') needed.push('classification');
  return withScratchAsync(async (scratch) => {
    const read = await readPart(input, needed, context.signal, scratch);
    const { count, points, notes } = read;
    const skipped = await skippedPoints(read, input.binning, names, scratch);
    const columns = names
      .filter((name) => points.attributes.has(name))
      .map((name) =>
        values === 'colour' ? numbersOf(points.attributes.get(name)!) : meaningsOf(read, name)!,
      );
    const blocks = await KERNEL.use(bytesToLocate(read) + count * RECORD_BYTES, async (kernel) => {
      const located = locatePoints(kernel, read, size, skipped);
      if (!located) return undefined;
      setValues(located, columns);
      const reduced = reduceBlocks(kernel, located, reduction);
      const pieces = reduced.map(({ fragments }) => fragments[0] as Uint8Array);
      const kept = input.spill
        ? await spillPieces(pieces, input.spill)
        : pieces.map((piece) => piece.slice());
      return reduced.map((block, at) => ({ ...block, fragments: [kept[at]] }));
    });
    return {
      blocks: blocks ?? [],
      isTooSparse: !blocks,
      read: count,
      brightest: Math.max(0, ...columns.map((own) => finiteRange(own)?.[1] ?? 0)),
      leftOut: countCauses(read.causes),
      notes,
    };
  });
}
