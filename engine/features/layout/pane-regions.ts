import { WHOLE_CANVAS } from '../../gpu/pane.ts';
import type { CanvasArea, PaneSetup } from '../../gpu/pane.ts';

type Frame = Pick<PaneSetup, 'region' | 'crop'>;

/** Side by side, or stacked on an upright canvas; four make a grid. */
export function splitColumns(count: number, aspect: number): number {
  if (count === 4) return 2;
  return aspect < 1 ? 1 : count;
}

/** Most scans, seen obliquely, are about this much wider than high. */
const PICTURE_ASPECT = 1.3;

/** The number of columns that gives `count` pictures the most room on a canvas of that aspect. */
export function columnsFor(count: number, aspect: number): number {
  const room = (columns: number): number =>
    Math.min(aspect / columns / PICTURE_ASPECT, 1 / Math.ceil(count / columns));
  const options = Array.from({ length: count }, (_, index) => index + 1);
  return options.reduce((best, own) => (room(own) > room(best) ? own : best));
}

/** Rows of panes. Those of the last row share all of its width. */
export function gridFrames(count: number, columns: number): Frame[] {
  const rows = Math.ceil(count / columns);
  return Array.from({ length: count }, (_, index) => {
    const [column, row] = [index % columns, Math.floor(index / columns)];
    const across = Math.min(columns, count - row * columns);
    const region: CanvasArea = [
      column / across,
      row / rows,
      (column + 1) / across,
      (row + 1) / rows,
    ];
    return { region, crop: region };
  });
}

/** Both pictures fill the canvas, so the divider only decides which is seen. */
export const swipeFrames = (divider: number): Frame[] => [
  { region: WHOLE_CANVAS, crop: [0, 0, divider, 1] },
  { region: WHOLE_CANVAS, crop: [divider, 0, 1, 1] },
];
