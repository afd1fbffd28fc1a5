/** A true-scale view that faces a wall, and the clips that leave only that wall in it. */
import type { Vec3 } from '../base/box.ts';
import { addScaled, distance, normalise, subtract } from '../base/vectors.ts';
import { MAX_CLIPS } from '../scene/clips.ts';
import type { Clip } from '../scene/clips.ts';

/** Any upright wall, by a point at each of its ends. Their heights do not count. */
export interface WallView {
  /** As the picture shows them, which decides the side that is seen. */
  readonly left: Vec3;
  readonly right: Vec3;
  /** How far in front of the wall and behind it points are drawn. Default: a tenth of its length. */
  readonly depth?: number;
}

export interface Wall {
  /** At the height 0. */
  readonly middle: Vec3;
  readonly along: Vec3;
  readonly forward: Vec3;
  readonly length: number;
  readonly depth: number;
}

const isPoint = (value: Vec3): boolean => value?.length === 3 && value.every?.(Number.isFinite);

export function isWallView(value: unknown): boolean {
  const { left, right, depth = 1 } = { ...(value as WallView) };
  if (!isPoint(left) || !isPoint(right) || !(Number.isFinite(depth) && depth > 0)) return false;
  return left[0] !== right[0] || left[1] !== right[1];
}

export function wallOf({ left, right, depth }: WallView): Wall {
  const [from, to] = [left, right].map(([x, y]): Vec3 => [x, y, 0]);
  const [length, along] = [distance(from, to), normalise(subtract(to, from))];
  const middle = addScaled(from, along, length / 2);
  return { middle, along, forward: [-along[1], along[0], 0], length, depth: depth ?? length / 10 };
}

/** Slabs that keep their inside add up, so these take away what lies within `reach` around the wall. */
export function clipsAround(wall: Wall, reach: number, others: readonly Clip[]): Clip[] {
  const sides = [
    [wall.forward, wall.depth],
    [wall.along, wall.length / 2],
  ] as const;
  const slabs = sides.flatMap(([normal, kept]) =>
    [-1, 1].map((sign): Clip => {
      const centre = addScaled(wall.middle, normal, sign * (kept + reach / 2));
      return { shape: 'slab', mode: 'outside', centre, normal, thickness: reach };
    }),
  );
  const clips = [...others.filter(({ mode }) => mode !== 'off'), ...slabs];
  if (clips.length <= MAX_CLIPS) return clips;
  throw new RangeError(
    `A wall can be drawn with at most ${MAX_CLIPS - slabs.length} clips. Turn some off.`,
  );
}
