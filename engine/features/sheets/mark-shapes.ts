/** Measurements and annotations on a sheet. */
import { perAxis } from '../../base/box.ts';
import type { Vec3 } from '../../base/box.ts';
import type { Vec2 } from '../../base/outline.ts';
import type { Rgb } from '../../scene/appearance.ts';
import type { Rect } from './model/paper.ts';
import { unitWidthOf } from './paint-shapes.ts';
import { rectangle, WHITE } from './shapes.ts';
import type { Shape } from './shapes.ts';

/** Something to draw over the points. Positions are where a layout shows them, as `shownAt` gives. */
export interface SheetMark {
  readonly dots?: readonly Vec3[];
  readonly lines?: readonly (readonly [Vec3, Vec3])[];
  /** Each stands by the middle of its positions. */
  readonly labels?: readonly { readonly text: string; readonly among: readonly Vec3[] }[];
}

const INK: Rgb = [200, 0, 0];
const DOT = 1;
const TEXT = 2.8;
const LABEL_HEIGHT = 4.2;
/** The rows that a label tries, above and below its place. */
const LABEL_ROWS = [-1, 1, -2, 2, -3, 3, -4, 4];

const overlap = (a: Rect, b: Rect): boolean =>
  a.left < b.left + b.width &&
  b.left < a.left + a.width &&
  a.top < b.top + b.height &&
  b.top < a.top + a.height;

const clamped = (start: number, length: number, from: number, room: number): number =>
  Math.max(from, Math.min(start, from + room - length));

/** A label that finds no free row is drawn over another, and not left out. */
function labelShapes(text: string, [x, y]: Vec2, frame: Rect, taken: Rect[]): Shape[] {
  const width = Math.min(frame.width, TEXT * unitWidthOf(text) + 2);
  const places = LABEL_ROWS.map((row) => ({
    left: clamped(x - width / 2, width, frame.left, frame.width),
    top: clamped(y + (1.1 * row - 0.5) * LABEL_HEIGHT, LABEL_HEIGHT, frame.top, frame.height),
    width,
    height: LABEL_HEIGHT,
  }));
  const box = places.find((own) => !taken.some((other) => overlap(own, other))) ?? places[0];
  taken.push(box);
  const middle = box.left + width / 2;
  return [
    {
      corners: [
        [x, y],
        [middle, box.top + (box.top < y ? LABEL_HEIGHT : 0)],
      ],
      stroke: INK,
    },
    rectangle(box, WHITE, INK),
    { text, at: [middle, box.top + 3.1], align: 0.5, size: TEXT, maxWidth: width - 1 },
  ];
}

/** Lines may run beyond the frame, and are covered there by the margins. */
export function markShapes(
  marks: readonly SheetMark[],
  project: (position: Vec3) => Vec2,
  frame: Rect,
): Shape[] {
  const strokes = marks.flatMap(({ dots = [], lines = [] }): Shape[] => [
    ...lines.map((ends) => ({ corners: ends.map(project), stroke: INK })),
    ...dots
      .map(project)
      .map(([x, y]) =>
        rectangle({ left: x - DOT / 2, top: y - DOT / 2, width: DOT, height: DOT }, INK),
      ),
  ]);
  const taken: Rect[] = [];
  const labels = marks
    .flatMap((mark) => mark.labels ?? [])
    .flatMap(({ text, among }) => {
      const at = project(
        perAxis((axis) => among.reduce((sum, own) => sum + own[axis], 0) / among.length),
      );
      const isInside = overlap({ left: at[0], top: at[1], width: 0, height: 0 }, frame);
      return isInside ? labelShapes(String(text), at, frame, taken) : [];
    });
  return [...strokes, ...labels];
}
