/** Estimates how far each point is from its neighbours, which is the size to draw it at. */
import { LEVELS } from './morton-sort';

/** A cell of nine surface points is about three spacings wide; that is five levels. */
const WINDOW_LEVELS = 5;
const REACH: usize = 16;

/** A point's cell may be this many halvings larger than that of a point near it on the curve. */
const SLACK_BITS = 2;

/**
 * Writes the lowest byte of each tag of a sorted curve, from the smallest cell that holds the
 * point and eight others. A point that a cell's border cuts off from its neighbours would seem
 * isolated, so the cells just before and after it on the curve set a limit.
 */
export function estimateSpacing(entries: usize, count: usize, tags: usize): void {
  if (count <= 2 * REACH) {
    // Too few to tell apart: they share the spacing of their common cell.
    const apart = load<i32>(entries, 4) ^ load<i32>(entries + ((count - 1) << 3), 4);
    const level = i32(load<u8>(LEVELS + clz(apart))) - (3 * (32 - i32(clz(count)))) / 2;
    for (let i: usize = 0; i < count; i++) store<u8>(tags + (i << 2), u8(max(0, level)));
    return;
  }
  for (let i = REACH; i < count - REACH; i++) {
    // The offsets are of keys: four entries are 32 bytes, and this point's is at 132.
    const at = entries + ((i - REACH) << 3);
    const before = load<i32>(at, 68);
    const key = load<i32>(at, 132);
    const after = load<i32>(at, 196);
    const own = min(min(before ^ key, after ^ key), load<i32>(at, 100) ^ load<i32>(at, 164));
    const beside = min(load<i32>(at, 4) ^ before, load<i32>(at, 260) ^ after);
    const zeros = max(clz(own), clz(beside) - SLACK_BITS);
    store<u8>(tags + (i << 2), u8(max(0, i32(load<u8>(LEVELS + zeros)) - WINDOW_LEVELS)));
  }
  for (let i: usize = 0; i < REACH; i++) {
    store<u8>(tags + (i << 2), load<u8>(tags + (REACH << 2)));
    store<u8>(tags + ((count - 1 - i) << 2), load<u8>(tags + ((count - 1 - REACH) << 2)));
  }
}
