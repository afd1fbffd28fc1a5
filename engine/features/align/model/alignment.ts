import type { Vec3 } from '../../../base/box.ts';

/** A way in which the moving scan could move without fitting any worse. */
export interface FreeDirection {
  /** A slide along the axis, or a turn about it. */
  readonly kind: 'translation' | 'rotation';
  /** A unit vector in the fixed scan's coordinates. */
  readonly axis: Vec3;
}

export interface Alignment {
  /** Sixteen numbers, column by column, from the moving scan's coordinates to the fixed scan's. */
  readonly matrix: number[];
  /** The root mean square distance from sampled points to the other scan's surface, where they overlap. */
  readonly rms: number;
  /** The share of the moving scan's surface that the fixed scan covers too, from 0 to 1. */
  readonly overlap: number;
  /** Empty if the geometry fixes the motion. */
  readonly free: FreeDirection[];
  /** What the user should know of the fit, without the scan's name. */
  readonly warnings: string[];
}

/** A place where two aligned scans share a flat surface, in the fixed scan's coordinates. */
export interface Anchor {
  readonly point: Vec3;
  readonly normal: Vec3;
}

/** A part of a scan that is read in detail. */
export interface Ball {
  readonly centre: Vec3;
  readonly radius: number;
}

/** A sentence for the user that names the free directions; undefined if there is none. */
export function describeFreeDirections({ free }: Pick<Alignment, 'free'>): string | undefined {
  const motions = free.map(({ kind, axis }) => {
    const direction = axis.map((value) => Number(value.toFixed(2))).join(', ');
    return `${kind === 'translation' ? 'a slide along' : 'a turn about'} (${direction})`;
  });
  if (motions.length === 0) return undefined;
  return `the shared surfaces do not fix ${motions.join(' or ')}; check the fit in those directions`;
}

/** Two scans of a set that overlap. */
export interface AlignmentLink extends Pick<Alignment, 'rms' | 'overlap' | 'warnings'> {
  /** The two scans' places in the list. */
  readonly moving: number;
  readonly fixed: number;
  /** How far the joint result puts the shared surfaces from this pair's own best fit (RMS). */
  readonly misclosure: number;
  /** The same before the error was spread. It is 0 unless this pair closes a loop. */
  readonly misclosureBefore: number;
}

/** Where each scan of a set belongs. */
export interface JointAlignment {
  /** For each scan, the matrix to the first scan's coordinates; null if it fits no other. */
  readonly matrices: (number[] | null)[];
  readonly links: AlignmentLink[];
}
