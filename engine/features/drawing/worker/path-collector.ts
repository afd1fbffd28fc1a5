/** Collects what a reader finds, group by group, and counts what has to be left out. */
import type { Vec3 } from '../../../base/box.ts';
import type { Crs } from '../../../crs/crs.ts';
import { MAX_VERTICES, PathKind } from '../model/paths.ts';
import type { PathGroup, Paths } from '../model/paths.ts';

export interface PathStyle {
  readonly group: string;
  readonly colour?: number;
  readonly label?: string;
}

/** What a reader makes of a file. Its paths are in the file's own coordinates. */
export interface ReadDrawing {
  readonly collector: PathCollector;
  readonly crs?: Crs;
  readonly metresPerUnit?: number;
}

interface Group {
  readonly positions: number[];
  readonly lengths: number[];
  readonly kinds: number[];
  readonly colours: number[];
  readonly labels: string[];
}

const DEFAULT_COLOUR = 0xffd23f;
const MAX_LABEL_LETTERS = 80;

function labelOf(text: string): string {
  const letters = [
    ...text
      .slice(0, 4 * MAX_LABEL_LETTERS)
      .replace(/[\s\p{Cc}]+/gu, ' ')
      .trim(),
  ];
  if (letters.length <= MAX_LABEL_LETTERS) return letters.join('');
  return `${letters.slice(0, MAX_LABEL_LETTERS - 1).join('')}…`;
}

export class PathCollector {
  readonly hiddenGroups = new Set<string>();
  readonly #groups = new Map<string, Group>();
  readonly #leftOut = new Map<string, number>();
  readonly #warnings: string[] = [];
  #vertexCount = 0;
  #isFull = false;

  /** No more is taken, so a reader may stop. */
  get isFull(): boolean {
    return this.#isFull;
  }

  /** For the user, without the file's name. */
  get warnings(): string[] {
    const counts = [...this.#leftOut].map(([what, count]) => `${what} (${count})`);
    return [...this.#warnings, ...(counts.length > 0 ? [`left out: ${counts.join(', ')}`] : [])];
  }

  warn(warning: string): void {
    if (!this.#warnings.includes(warning)) this.#warnings.push(warning);
  }

  /** `what` is a plural, such as "shapes with invalid coordinates". */
  leaveOut(what: string): void {
    this.#leftOut.set(what, (this.#leftOut.get(what) ?? 0) + 1);
  }

  /** A line that returns to its start is a ring, and one of a single vertex is a point. */
  add(
    kind: PathKind,
    corners: readonly Vec3[],
    { group: name, colour, label = '' }: PathStyle,
  ): void {
    if (corners.length === 0 || !corners.every((corner) => corner.every(Number.isFinite)))
      return this.leaveOut('shapes with missing or invalid coordinates');
    const returns = corners[0].every((value, axis) => value === corners.at(-1)![axis]);
    const vertices = kind === PathKind.RING && !returns ? [...corners, corners[0]] : corners;
    this.#isFull ||= this.#vertexCount + vertices.length > MAX_VERTICES;
    if (this.#isFull)
      return this.warn(`only its first ${MAX_VERTICES.toLocaleString('en')} vertices are shown`);
    this.#vertexCount += vertices.length;

    if (!this.#groups.has(name))
      this.#groups.set(name, { positions: [], lengths: [], kinds: [], colours: [], labels: [] });
    const group = this.#groups.get(name)!;
    for (const vertex of vertices) group.positions.push(...vertex);
    group.lengths.push(vertices.length);
    const closed = vertices.length > 3 && (returns || kind === PathKind.RING);
    const drawn = vertices.length === 1 ? PathKind.POINT : closed ? PathKind.RING : PathKind.LINE;
    group.kinds.push(kind === PathKind.TEXT ? kind : drawn);
    group.colours.push(colour ?? DEFAULT_COLOUR);
    group.labels.push(label && labelOf(label));
  }

  finish(): Paths {
    const all = [...this.#groups.values()];
    const lengths = all.flatMap((group) => group.lengths);
    const starts = new Uint32Array(lengths.length + 1);
    lengths.forEach((length, path) => (starts[path + 1] = starts[path] + length));
    const positions = new Float64Array(3 * this.#vertexCount);
    const groups: PathGroup[] = [];
    for (const [name, group] of this.#groups) {
      const firstPath = groups.at(-1)?.endPath ?? 0;
      const endPath = firstPath + group.lengths.length;
      positions.set(group.positions, 3 * starts[firstPath]);
      groups.push({ name, hidden: this.hiddenGroups.has(name), firstPath, endPath });
    }
    return {
      positions,
      starts,
      groups,
      kinds: Uint8Array.from(all.flatMap((group) => group.kinds)),
      colours: Uint32Array.from(all.flatMap((group) => group.colours)),
      labels: all.flatMap((group) => group.labels),
    };
  }
}
