/** What is drawn on a sheet beside the points, for both PDF and PNG. Lengths are millimetres. */
import type { Vec2 } from '../../base/outline.ts';
import type { Rgb } from '../../scene/appearance.ts';
import type { Layout, Rect } from './model/paper.ts';

export interface PathShape {
  readonly corners: readonly Vec2[];
  readonly isClosed?: boolean;
  readonly fill?: Rgb;
  readonly stroke?: Rgb;
}

export interface TextShape {
  readonly text: string;
  /** Where its baseline starts, or has its middle (0.5) or its end (1), as `align` says. */
  readonly at: Vec2;
  readonly align?: number;
  readonly size: number;
  /** A longer text is set smaller. */
  readonly maxWidth?: number;
}

export type Shape = PathShape | TextShape;

export const [BLACK, WHITE]: Rgb[] = [
  [0, 0, 0],
  [255, 255, 255],
];
export const LINE_WIDTH = 0.25;

export function rectangle({ left, top, width, height }: Rect, fill?: Rgb, stroke?: Rgb): PathShape {
  const [right, bottom] = [left + width, top + height];
  return {
    corners: [
      [left, top],
      [right, top],
      [right, bottom],
      [left, bottom],
    ],
    isClosed: true,
    fill,
    stroke,
  };
}

/** Covers all of the sheet but its frame. */
export function margins({ width, height, frame }: Layout): Shape[] {
  return [
    { left: 0, top: 0, width, height: frame.top },
    { left: 0, top: frame.top + frame.height, width, height },
    { left: 0, top: 0, width: frame.left, height },
    { left: frame.left + frame.width, top: 0, width, height },
  ].map((rect) => rectangle(rect, WHITE));
}

/** The size that a text is set in and where it starts, given its width at the size 1. */
export function fitted(
  { at, align = 0, size, maxWidth = Infinity }: TextShape,
  unitWidth: number,
): { size: number; left: number } {
  const own = Math.min(size, maxWidth / unitWidth);
  return { size: own, left: at[0] - align * own * unitWidth };
}
