import type { RecordLayout } from '../formats/records.ts';
import { tieOf } from './kd-planes.ts';
import type { Planes } from './kd-planes.ts';

/** For each leaf, six bounds: a point strictly inside them meets no plane on its way there. */
function leafCells({ depth, axes, values }: Planes): Float64Array {
  const leaves = 1 << depth;
  const cells = new Float64Array(2 * leaves * 6);
  cells.set([-Infinity, -Infinity, -Infinity, Infinity, Infinity, Infinity], 6);
  for (let node = 1; node < leaves; node++) {
    const [left, right] = [12 * node, 12 * node + 6];
    cells.copyWithin(left, 6 * node, 6 * node + 6).copyWithin(right, 6 * node, 6 * node + 6);
    cells[left + 3 + axes[node]] = Math.min(cells[left + 3 + axes[node]], values[node]);
    cells[right + axes[node]] = Math.max(cells[right + axes[node]], values[node]);
  }
  return cells.subarray(leaves * 6);
}

/** Finds the leaf of each row, counted from 0. `firstIndex` keeps ties apart between calls. */
export function classify(
  view: DataView,
  layout: RecordLayout,
  planes: Planes,
  firstIndex: number,
  leaves: Uint16Array,
): void {
  const { axes, values, ties } = planes;
  const { stride } = layout;
  const wide = layout.positionType === 'f64';
  const leafCount = 1 << planes.depth;
  const cells = leafCells(planes);
  const point = new Float64Array(3);
  let leaf = 0;
  for (let i = 0, at = 0; i < leaves.length; i++, at += stride) {
    const x = wide ? view.getFloat64(at, true) : view.getInt32(at, true);
    const y = wide ? view.getFloat64(at + 8, true) : view.getInt32(at + 4, true);
    const z = wide ? view.getFloat64(at + 16, true) : view.getInt32(at + 8, true);
    // In scanner order a point usually shares its leaf with the one before.
    const cell = leaf * 6;
    const same =
      +(x > cells[cell]) &
      +(y > cells[cell + 1]) &
      +(z > cells[cell + 2]) &
      +(x < cells[cell + 3]) &
      +(y < cells[cell + 4]) &
      +(z < cells[cell + 5]);
    if (!same) {
      point[0] = x;
      point[1] = y;
      point[2] = z;
      const tie = tieOf(firstIndex + i);
      let node = 1;
      while (node < leafCount) {
        const value = point[axes[node]];
        const plane = values[node];
        node = 2 * node + (+(value > plane) | (+(value === plane) & +(tie >= ties[node])));
      }
      leaf = node - leafCount;
    }
    leaves[i] = leaf;
  }
}
