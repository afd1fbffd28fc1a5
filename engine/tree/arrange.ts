/** Decides which node of a bucket's subtree each point goes to, and in what order. */
import { countRecords, storedPositions } from '../formats/records.ts';
import type { RecordShape } from '../formats/records.ts';
import { viewOf } from '../io/byte-source.ts';
import { withScratch } from '../io/scratch.ts';
import type { Scratch } from '../io/scratch.ts';
import { classify } from './classify.ts';
import { levelOfRank, rankPoints } from './importance.ts';
import type { Importance } from './importance.ts';
import { findPlanes, metricOf, reverseBits } from './kd-planes.ts';
import { sampleRows } from './sample-rows.ts';

const SAMPLE_PER_LEAF = 128;

/** A complete tree in heap order, whose node `n` has the entries `starts[n]` to `starts[n + 1]`. */
export interface Arrangement {
  readonly depth: number;
  readonly starts: Int32Array;
  /** The level of the most important point below each node; -1 if there is none. */
  readonly gapLevels: Int16Array;
  /** Row numbers, node by node, the most important first. */
  readonly order: Int32Array;
  readonly spacingLevels: Uint8Array;
  /** The ranks of the root's points. */
  readonly rootRanks: Uint16Array;
}

/** Points with the same rank and leaf form a cell, and go to a node together. */
interface Cells {
  readonly depth: number;
  readonly firstRank: number;
  /** Indexed by `(rank - firstRank) << depth | leaf`: sizes at first, then places in the order. */
  readonly table: Int32Array;
}

function countCells(
  { order, ranks, keys }: Importance,
  leaves: Uint16Array,
  depth: number,
  scratch: Scratch,
): Cells {
  const firstRank = ranks[0];
  let lastRank = firstRank;
  for (let i = 1; i < ranks.length; i++) if (ranks[i] > lastRank) lastRank = ranks[i];
  const table = scratch.take(Int32Array, (lastRank - firstRank + 1) << depth).fill(0);
  for (let i = 0; i < order.length; i++) {
    const cell = ((ranks[i] - firstRank) << depth) | leaves[order[i]];
    keys[i] = cell;
    table[cell]++;
  }
  return { depth, firstRank, table };
}

/** In order of rank, each cell goes to the highest node above its leaf that still has room. */
function fillNodes(
  { depth, firstRank, table }: Cells,
  blockPoints: number,
  scratch: Scratch,
): Pick<Arrangement, 'starts' | 'gapLevels' | 'rootRanks'> {
  const leafCount = 1 << depth;
  const sizes = new Int32Array(2 * leafCount);
  const gapLevels = new Int16Array(2 * leafCount).fill(-1);
  const height = new Uint8Array(leafCount).fill(depth);
  const turns = Uint16Array.from(height, (_, turn) => reverseBits(turn, depth));
  const nodes = scratch.take(Int32Array, table.length).fill(0);
  const rootRanks: number[] = [];

  for (let row = 0; row < table.length; row += leafCount) {
    const rank = firstRank + (row >> depth);
    for (let turn = 0; turn < leafCount; turn++) {
      const leaf = turns[turn];
      const size = table[row + leaf];
      if (size === 0) continue;
      let node = (leafCount + leaf) >> height[leaf];
      while (node < leafCount && sizes[node] >= blockPoints) {
        if (gapLevels[node] < 0) gapLevels[node] = levelOfRank(rank);
        node = (leafCount + leaf) >> --height[leaf];
      }
      if (node === 1) for (let i = 0; i < size; i++) rootRanks.push(rank);
      nodes[row + leaf] = node;
      table[row + leaf] = sizes[node];
      sizes[node] += size;
    }
  }

  const starts = new Int32Array(2 * leafCount + 1);
  for (let node = 1; node < 2 * leafCount; node++) starts[node + 1] = starts[node] + sizes[node];
  for (let cell = 0; cell < table.length; cell++) table[cell] += starts[nodes[cell]];
  return { starts, gapLevels, rootRanks: Uint16Array.from(rootRanks) };
}

function place(
  { order, keys, spacingLevels }: Importance,
  table: Int32Array,
  orderOut: Int32Array,
  spacingOut: Uint8Array,
): void {
  for (let i = 0; i < order.length; i++) {
    const to = table[keys[i]]++;
    orderOut[to] = order[i];
    spacingOut[to] = spacingLevels[i];
  }
}

/** Inner nodes get about `blockPoints` points. The result lives in `output`. */
export function arrange(
  rows: Uint8Array,
  { schema, layout }: RecordShape,
  blockPoints: number,
  output: Scratch,
): Arrangement {
  const count = countRecords(rows, layout);
  const depth = Math.max(0, Math.ceil(Math.log2(count / (2 * blockPoints))));
  const view = viewOf(rows);
  const metric = metricOf(schema);
  const order = output.take(Int32Array, count);
  const spacingLevels = output.take(Uint8Array, count);

  return withScratch((scratch) => {
    const sample = sampleRows(rows, layout.stride, SAMPLE_PER_LEAF << depth);
    const leaves = scratch.take(Uint16Array, count);
    classify(view, layout, findPlanes(storedPositions(sample, layout), depth, metric), 0, leaves);

    const importance: Importance = {
      order: scratch.take(Int32Array, count),
      keys: scratch.take(Int32Array, count),
      spareOrder: order,
      spareKeys: scratch.take(Int32Array, count),
      ranks: scratch.take(Uint16Array, count),
      spacingLevels: scratch.take(Uint8Array, count),
    };
    const wide = layout.positionType === 'f64';
    rankPoints({ view, stride: layout.stride, wide, metric }, importance);

    const cells = countCells(importance, leaves, depth, scratch);
    const nodes = fillNodes(cells, blockPoints, scratch);
    place(importance, cells.table, order, spacingLevels);
    return { ...nodes, depth, order, spacingLevels };
  });
}
