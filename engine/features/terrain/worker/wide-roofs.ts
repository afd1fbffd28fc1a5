/** Finds the roofs that are too wide for any opening: plateaus with walls on most sides. */

/** Where the opened surface, in millimetres, has no height. */
const NONE = -(2 ** 30);
/** A step between neighbours of that surface that is a wall and no slope. */
const WALL = 2000;
/** The share of a plateau's outline that must be walls for it to be a roof. */
const WALLED_SHARE = 0.65;

interface Plateau {
  readonly label: number;
  readonly cells: Int32Array;
  readonly level: number;
  /** The parts of its outline that fall away, that have no neighbour, and the cells that rise. */
  readonly walls: number;
  readonly open: number;
  readonly above: readonly number[];
}

/** Labels the cells that no wall parts from `seed`, and lists them at the start of `queue`. */
function plateauAround(
  seed: number,
  opened: Int32Array,
  width: number,
  wall: number,
  labels: Int32Array,
  queue: Int32Array,
): Plateau {
  const label = seed + 1;
  const above: number[] = [];
  let sum = 0;
  let walls = 0;
  let open = 0;
  let end = 0;
  let waiting = queue.length;
  // A stack keeps to one row for as long as it can, which the processor's cache needs.
  labels[(queue[--waiting] = seed)] = label;
  while (waiting < queue.length) {
    const at = (queue[end++] = queue[waiting++]);
    const height = opened[at];
    sum += height;
    for (let side = 0; side < 4; side++) {
      const other = at + (side & 1 ? 1 : -1) * (side & 2 ? 1 : width);
      const rise = opened[other] - height;
      if (opened[other] === NONE) open++;
      else if (rise < -wall) walls++;
      else if (rise > wall) above.push(other);
      else if (labels[other] === 0) labels[(queue[--waiting] = other)] = label;
    }
  }
  return { label, cells: queue.subarray(0, end), level: sum / end, walls, open, above };
}

/** Sets `objects` to 1 on such roofs. The last two arrays are working memory. */
export function markWideRoofs(
  opened: Int32Array,
  width: number,
  cellMetres: number,
  objects: Uint8Array,
  [labels, queue]: readonly Int32Array[],
): void {
  const plateaus: Plateau[] = [];
  labels.fill(0);
  for (let seed = 0, used = 0; seed < opened.length; seed++) {
    if (labels[seed] !== 0 || opened[seed] === NONE) continue;
    const rest = queue.subarray(used);
    const plateau = plateauAround(seed, opened, width, WALL * cellMetres, labels, rest);
    plateaus.push(plateau);
    used += plateau.cells.length;
  }
  // From the top down, so that the wall of a higher roof does not count against a lower one.
  const roofs = new Set<number>();
  for (const { label, cells, walls, open, above } of plateaus.sort((a, b) => b.level - a.level)) {
    const others = open + above.filter((at) => !roofs.has(labels[at])).length;
    if (walls <= WALLED_SHARE * (walls + others)) continue;
    roofs.add(label);
    for (const at of cells) objects[at] = 1;
  }
}
