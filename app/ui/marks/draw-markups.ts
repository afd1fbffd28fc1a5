/** Draws markups into a saved picture, as `pane-marks.tsx` and `marks.css` do on the screen. */
import type { PictureView } from '../../../engine/index.ts';
import { DOT_RADIUS, LABEL, labelsIn, strokesOf } from './mark-shapes.ts';
import type { Markup } from './markup.ts';

type Context = OffscreenCanvasRenderingContext2D;

function paint(context: Context, path: Path2D, stroke: string, width: number, fill?: string): void {
  Object.assign(context, { strokeStyle: stroke, lineWidth: width, fillStyle: fill });
  if (fill) context.fill(path);
  context.stroke(path);
}

export function drawMarkups(context: Context, view: PictureView, markups: readonly Markup[]): void {
  for (const markup of markups) {
    const { path, dots } = strokesOf(view, markup);
    paint(context, new Path2D(path), '#000a', 4);
    paint(context, new Path2D(path), markup.colour, 2);
    for (const [x, y] of dots) {
      const dot = new Path2D();
      dot.arc(x, y, DOT_RADIUS, 0, 2 * Math.PI);
      paint(context, dot, '#000', 1.5, markup.colour);
    }
  }
  Object.assign(context, { font: LABEL.font, textAlign: 'center', textBaseline: 'middle' });
  // A picture cannot be clicked for the rest of a text, so its labels may be as wide as it is.
  const labels = labelsIn(view, markups, context, [0, 0, view.width, view.height], view.width);
  for (const { text, colour, left, top, width, height } of labels) {
    const box = new Path2D();
    box.roundRect(left, top, width, height, 5);
    paint(context, box, colour, 1, '#16191ee6');
    context.fillStyle = '#e9ecf1';
    context.fillText(text, left + width / 2, top + height / 2, width - LABEL.padding / 2);
  }
}
