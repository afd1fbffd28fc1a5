/**
 * Builds a tree from below. A bucket becomes a subtree whose root is still open, and two open
 * subtrees join into one: their most important points move up, and the rest close their roots.
 */
import { emptyBox, unionAll } from '../formats/box.ts';
import { lengthOfLevel } from '../formats/levels.ts';
import { NO_ADDRESS, pageOf } from '../formats/node-page.ts';
import type { Address, NodeDescription, NodePage } from '../formats/node-page.ts';
import { joinRecords } from '../formats/records.ts';
import type { RecordShape } from '../formats/records.ts';
import type { ValueRange } from '../formats/tree-format.ts';
import { viewOf } from '../io/byte-source.ts';
import { withScratch } from '../io/scratch.ts';
import { arrange } from './arrange.ts';
import { encodeBlock, maxBlockWords } from './block-encoder.ts';
import { levelOfRank } from './importance.ts';
import { gatherRows } from './move-rows.ts';

/** Takes encoded blocks and pages, and says where they will be stored. */
export interface BlockSink {
  /** Room for up to `words` words, of which `commit` then keeps the first bytes. */
  reserve(words: number): Int32Array;
  commit(byteLength: number, drawnByteLength: number): Address;
  addPage(page: NodePage): Address;
}

/** Rows in order of importance. */
interface RankedRows {
  readonly rows: Uint8Array;
  readonly ranks: Uint16Array;
  readonly spacingLevels: Uint8Array;
}

/** A finished subtree, but for its root, some of whose points may still move up. */
export interface OpenSubtree extends RankedRows {
  readonly level: number;
  /** The level of the most important point below the root; -1 if there is none. */
  readonly gapLevel: number;
  /** The root's children. Their own descendants are left out when `page` lists them. */
  readonly children: readonly NodeDescription[];
  readonly page?: Address;
  /** Of the points below the root. */
  readonly ranges: readonly ValueRange[];
}

export interface BuildContext extends RecordShape {
  readonly blockPoints: number;
  readonly sink: BlockSink;
}

export function mergeRanges(a: readonly ValueRange[], b: readonly ValueRange[]): ValueRange[] {
  return (a.length > b.length ? a : b).map((_, index) => {
    const [first, second] = [a[index] ?? null, b[index] ?? null];
    if (!first || !second) return first ?? second;
    return [Math.min(first[0], second[0]), Math.max(first[1], second[1])];
  });
}

interface ClosedNode {
  readonly node: NodeDescription;
  readonly ranges: readonly ValueRange[];
}

type Below = Pick<OpenSubtree, 'level' | 'gapLevel' | 'children' | 'page' | 'ranges'>;

/** Encodes the rows at `order` as the block of a node above `below`. */
function closeNode(
  rows: Uint8Array,
  order: Int32Array,
  spacingLevels: Uint8Array,
  { level, gapLevel, children, page, ranges }: Below,
  context: BuildContext,
): ClosedNode {
  const count = order.length;
  let own = { box: emptyBox(), ranges: [] as ValueRange[], block: NO_ADDRESS };
  if (count > 0) {
    own = withScratch((scratch) => {
      const { stride } = context.layout;
      const view = viewOf(scratch.take(Uint8Array, count * stride + 4));
      gatherRows(viewOf(rows), stride, order, view);
      const words = context.sink.reserve(maxBlockWords(count, context));
      const encoded = encodeBlock(view, spacingLevels, context, words);
      const block = context.sink.commit(encoded.byteLength, encoded.drawnByteLength);
      return { ...encoded, block };
    });
  }
  const box = unionAll([own.box, ...children.map((child) => child.box)]);
  const spacing = gapLevel < 0 ? 0 : lengthOfLevel(gapLevel);
  const links = page ? { page } : { children };
  return {
    node: { box, count, spacing, level, block: own.block, ...links },
    ranges: mergeRanges(own.ranges, ranges),
  };
}

/** Closes the root, leaving out its first `movedUp` points. */
export function closeRoot(
  subtree: OpenSubtree,
  movedUp: number,
  context: BuildContext,
): ClosedNode {
  const order = new Int32Array(subtree.ranks.length - movedUp).map((_, i) => movedUp + i);
  return closeNode(subtree.rows, order, subtree.spacingLevels.subarray(movedUp), subtree, context);
}

function above(closed: readonly ClosedNode[], level: number, gapLevel: number): Below {
  const kept = closed.filter(({ node }) => node.count > 0 || node.page || node.children?.length);
  const ranges = kept.map((child) => child.ranges).reduce(mergeRanges, []);
  return { level, gapLevel, children: kept.map(({ node }) => node), ranges };
}

/** Builds the subtree of one bucket, whose root is at `level`. */
export function buildSubtree(rows: Uint8Array, level: number, context: BuildContext): OpenSubtree {
  return withScratch((scratch) => {
    const arrangement = arrange(rows, context, context.blockPoints, scratch);
    const { depth, starts, gapLevels, order, spacingLevels } = arrangement;

    const below = (node: number, nodeLevel: number): Below => {
      const children = node < 1 << depth ? [2 * node, 2 * node + 1] : [];
      const closed = children.map((child) => {
        const [start, end] = [starts[child], starts[child + 1]];
        const [ownOrder, ownSpacing] = [
          order.subarray(start, end),
          spacingLevels.subarray(start, end),
        ];
        return closeNode(rows, ownOrder, ownSpacing, below(child, nodeLevel + 1), context);
      });
      return above(closed, nodeLevel, gapLevels[node]);
    };
    const root = below(1, level);

    const rootRows = new Uint8Array(starts[2] * context.layout.stride);
    gatherRows(viewOf(rows), context.layout.stride, order.subarray(0, starts[2]), viewOf(rootRows));
    return {
      ...root,
      children: root.children.map((child) => ({ ...child, children: undefined })),
      page: root.children.length > 0 ? context.sink.addPage(pageOf(root.children)) : undefined,
      rows: rootRows,
      ranks: arrangement.rootRanks,
      spacingLevels: spacingLevels.slice(0, starts[2]),
    };
  });
}

/** Gives two subtrees a common root, made of the most important points of both. */
export function joinSubtrees(
  halves: readonly [OpenSubtree, OpenSubtree],
  level: number,
  context: BuildContext,
): OpenSubtree {
  const [left, right] = halves;
  const count = Math.min(context.blockPoints, left.ranks.length + right.ranks.length);
  const order = new Int32Array(count);
  const ranks = new Uint16Array(count);
  const spacingLevels = new Uint8Array(count);
  const taken = [0, 0];
  for (let i = 0; i < count; i++) {
    const leftRank = taken[0] < left.ranks.length ? left.ranks[taken[0]] : Infinity;
    const rightRank = taken[1] < right.ranks.length ? right.ranks[taken[1]] : Infinity;
    const side = leftRank === rightRank ? i & 1 : Number(rightRank < leftRank);
    const index = taken[side]++;
    order[i] = side * left.ranks.length + index;
    ranks[i] = halves[side].ranks[index];
    spacingLevels[i] = halves[side].spacingLevels[index];
  }
  const { stride } = context.layout;
  const rows = new Uint8Array(count * stride);
  gatherRows(viewOf(joinRecords([left.rows, right.rows])), stride, order, viewOf(rows));

  const gapLevels = halves.map((half, side) =>
    taken[side] < half.ranks.length ? levelOfRank(half.ranks[taken[side]]) : half.gapLevel,
  );
  const closed = halves.map((half, side) => closeRoot(half, taken[side], context));
  return { ...above(closed, level, Math.max(...gapLevels)), rows, ranks, spacingLevels };
}
