/** Where the lines, dots and labels of markups lie in a view, be it a pane or a saved picture. */
import { shownAt } from '../../../engine/index.ts';
import type { PaneView, Vec3 } from '../../../engine/index.ts';
import { segmentPath } from '../segment-path.ts';
import type { Label, Markup } from './markup.ts';
import { placeLabels } from './place-labels.ts';

type View = Pick<PaneView, 'project'>;
type PlacedLabel = Label &
  Record<'left' | 'top' | 'width' | 'height', number> &
  Record<'colour' | 'key', string>;

export const LABEL = { font: '12px system-ui, sans-serif', height: 22, padding: 16, widest: 280 };
export const DOT_RADIUS = 4.5;

const middleOf = (points: readonly Vec3[]): Vec3 =>
  [0, 1, 2].map((axis) => points.reduce((sum, own) => sum + own[axis], 0) / points.length) as Vec3;

export const strokesOf = (view: View, { lines, dots }: Markup): { path: string; dots: Vec3[] } => ({
  path: lines.map((line) => segmentPath(view, line.map(shownAt))).join(''),
  dots: dots.map((dot) => view.project(shownAt(dot))).filter((dot) => dot !== undefined),
});

/** `ruler` must have the labels' font. */
export function labelsIn(
  view: View,
  markups: readonly Markup[],
  ruler: CanvasText,
  rect: PaneView['rect'],
  widest = LABEL.widest,
): PlacedLabel[] {
  const requests = markups.flatMap(({ labels, colour }, markup) =>
    labels.flatMap((label, index) => {
      const [x, y] = view.project(middleOf(label.among.map(shownAt))) ?? [];
      if (x === undefined || y === undefined) return [];
      const width = Math.min(
        widest,
        Math.ceil(ruler.measureText(label.text).width) + LABEL.padding,
      );
      return { ...label, width, height: LABEL.height, x, y, colour, key: `${markup} ${index}` };
    }),
  );
  return placeLabels(requests, rect);
}
