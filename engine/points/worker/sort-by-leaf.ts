import type { RecordLayout } from '../../formats/records.ts';
import type { Planes } from './kd-planes.ts';
import type { Kernel, Pointer } from './kernel.ts';

/** Rows in a kernel's memory. */
export interface KernelRows {
  readonly start: Pointer;
  readonly count: number;
}

/** For each leaf, two corners of four values: a point strictly between them meets no plane on its way there. */
function leafCells({ depth, axes, values }: Planes, wide: boolean): Float64Array | Int32Array {
  const leaves = 1 << depth;
  const cells = new (wide ? Float64Array : Int32Array)(2 * leaves * 8);
  const far = wide ? Infinity : 2 ** 31 - 1;
  cells.fill(-far, 8, 12).fill(far, 12, 16);
  for (let node = 1; node < leaves; node++) {
    const [left, right] = [16 * node, 16 * node + 8];
    cells.copyWithin(left, 8 * node, 8 * node + 8).copyWithin(right, 8 * node, 8 * node + 8);
    cells[left + 4 + axes[node]] = Math.min(cells[left + 4 + axes[node]], values[node]);
    cells[right + axes[node]] = Math.max(cells[right + axes[node]], values[node]);
  }
  return cells.subarray(leaves * 8);
}

function planeTable({ axes, values, ties }: Planes): DataView {
  const table = new DataView(new ArrayBuffer(16 * axes.length));
  axes.forEach((axis, node) => {
    table.setFloat64(16 * node, values[node], true);
    table.setInt32(16 * node + 8, ties[node], true);
    table.setInt32(16 * node + 12, axis, true);
  });
  return table;
}

/**
 * Copies rows to newly allocated memory, leaf after leaf, keeping their order. Leaf `n` has the
 * bytes from entry `n` to entry `n + 1` of the result. `firstIndex` keeps ties apart between calls.
 */
export function sortByLeaf(
  kernel: Kernel,
  { start, count }: KernelRows,
  { stride, positionType }: RecordLayout,
  planes: Planes,
  firstIndex: number,
): Pointer[] {
  const leafCount = 1 << planes.depth;
  const starts = [kernel.allocate(count * stride)];
  return kernel.scope(() => {
    const wide = positionType === 'f64';
    const [table, cells] = [planeTable(planes), leafCells(planes, wide)].map((own) =>
      kernel.copyIn(own),
    );
    const runs = kernel.allocate(4 * count);
    const sizes = kernel.copyIn(new Int32Array(leafCount));
    const tree = [table, cells, leafCount, firstIndex];
    const runsEnd = kernel.loops.findRuns(start, count, stride, Number(wide), ...tree, runs, sizes);
    for (const size of kernel.words(sizes, leafCount)) starts.push(starts.at(-1)! + size);
    kernel.loops.scatterRuns(start, stride, runs, runsEnd, kernel.copyIn(Int32Array.from(starts)));
    return starts;
  });
}
