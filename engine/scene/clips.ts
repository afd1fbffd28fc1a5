/**
 * Volumes that cut the picture. Plain, immutable data, in the coordinates at which points are
 * shown: in an arranged layout a clip cuts what is seen inside it.
 */
import { quat, vec3 } from 'gl-matrix';
import type { Box, Vec3 } from '../base/box.ts';
import type { Vec2 } from '../base/outline.ts';
import { relate } from '../points/region.ts';
import type { OrientedBox, Region } from '../points/region.ts';

/** `inside` and `outside` say which points are kept. */
export type ClipMode = 'inside' | 'outside' | 'highlight' | 'off';

export interface BoxClip {
  readonly shape: 'box';
  readonly mode: ClipMode;
  readonly name?: string;
  readonly centre: Vec3;
  readonly size: Vec3;
  /** Degrees about x, then y, then z; anticlockwise as seen from the axis's tip. */
  readonly rotation: Vec3;
}

/** Everything above and below an outline. The corners' heights only say where it is drawn. */
export interface PolygonClip {
  readonly shape: 'polygon';
  readonly mode: ClipMode;
  readonly name?: string;
  readonly corners: readonly Vec3[];
}

/** Everything within half its thickness of the plane through `centre`. */
export interface SlabClip {
  readonly shape: 'slab';
  readonly mode: ClipMode;
  readonly name?: string;
  readonly centre: Vec3;
  readonly normal: Vec3;
  readonly thickness: number;
}

export type Clip = BoxClip | PolygonClip | SlabClip;

/** What `shaders/clip.glsl` has room for. */
export const MAX_CLIPS = 16;
export const MAX_CORNERS = 128;

/** Wider than the Earth in any unit that scans use. */
const SLAB_WIDTH = 1e12;

/** A box's own three directions, in scene coordinates. */
export function axesOfClip({ rotation }: Pick<BoxClip, 'rotation'>): [Vec3, Vec3, Vec3] {
  const turn = quat.fromEuler([], ...rotation);
  const turned = (axis: Vec3): Vec3 => vec3.transformQuat([0, 0, 0], axis, turn) as Vec3;
  return [turned([1, 0, 0]), turned([0, 1, 0]), turned([0, 0, 1])];
}

export function boxOfClip(clip: BoxClip | SlabClip): OrientedBox {
  const { centre } = clip;
  if (clip.shape === 'box') return { centre, size: clip.size, axes: axesOfClip(clip) };
  const normal = vec3.normalize([], clip.normal) as Vec3;
  const aside: Vec3 = Math.abs(normal[2]) < 0.5 ? [0, 0, 1] : [1, 0, 0];
  const first = vec3.normalize([], vec3.cross([], aside, normal)) as Vec3;
  const axes = [first, vec3.cross([], normal, first) as Vec3, normal] as const;
  return { centre, size: [SLAB_WIDTH, SLAB_WIDTH, clip.thickness], axes };
}

export const fromAbove = (points: readonly Vec3[]): Vec2[] => points.map(([x, y]) => [x, y]);

const regionOfClip = (clip: Clip): Region =>
  clip.shape === 'polygon'
    ? { kind: 'prism', outline: fromAbove(clip.corners) }
    : { kind: 'oriented', ...boxOfClip(clip) };

/** What a clip does, as a bit. Mirrored in `shaders/clip.glsl`. */
export const ClipRole = { KEEP: 1, SLICE: 2, REMOVE: 4, HIGHLIGHT: 8 } as const;

export function roleOf({ shape, mode }: Clip): number {
  if (mode === 'inside') return shape === 'slab' ? ClipRole.SLICE : ClipRole.KEEP;
  return { outside: ClipRole.REMOVE, highlight: ClipRole.HIGHLIGHT, off: 0 }[mode];
}

const regions = new WeakMap<readonly Clip[], Region>();

/** Boxes and polygons that keep their inside add up; slabs slice that; the rest is taken away. */
export function regionOfClips(clips: readonly Clip[]): Region {
  if (!regions.has(clips)) {
    const anyOf = (role: number): Region[] => {
      const own = clips.filter((clip) => roleOf(clip) === role);
      return own.length > 0 ? [{ kind: 'any', regions: own.map(regionOfClip) }] : [];
    };
    const removed = anyOf(ClipRole.REMOVE).map((region): Region => ({ kind: 'not', region }));
    regions.set(clips, {
      kind: 'all',
      regions: [...anyOf(ClipRole.KEEP), ...anyOf(ClipRole.SLICE), ...removed],
    });
  }
  return regions.get(clips)!;
}

/** Where the clips highlight points; undefined if none does. */
export function highlightedRegionOf(clips: readonly Clip[]): Region | undefined {
  const own = clips.filter((clip) => roleOf(clip) === ClipRole.HIGHLIGHT);
  return own.length > 0 ? { kind: 'any', regions: own.map(regionOfClip) } : undefined;
}

/** False only if the clips remove every point of `box`. */
export function mayShow(clips: readonly Clip[], box: Box): boolean {
  return clips.length === 0 || relate(regionOfClips(clips), box) !== 'outside';
}
