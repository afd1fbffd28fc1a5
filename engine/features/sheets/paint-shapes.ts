/** Draws the shapes of a sheet on a canvas. */
import type { Rgb } from '../../scene/appearance.ts';
import { fitted, LINE_WIDTH } from './shapes.ts';
import type { Shape } from './shapes.ts';

/** Text is laid out at this size and then scaled, since browsers round the size of a small font. */
export const FONT_PIXELS = 100;
export const FONT = `${FONT_PIXELS}px Helvetica, Arial, sans-serif`;

const cssOf = (colour: Rgb): string => `rgb(${colour})`;

/** The width of a text at the size 1. */
export function unitWidthOf(text: string): number {
  const context = new OffscreenCanvas(1, 1).getContext('2d')!;
  context.font = FONT;
  return context.measureText(text).width / FONT_PIXELS;
}

/** The context's unit must be a millimetre. */
export function paintShapes(
  context: OffscreenCanvasRenderingContext2D,
  shapes: readonly Shape[],
): void {
  Object.assign(context, { font: FONT, lineWidth: LINE_WIDTH });
  for (const shape of shapes) {
    context.save();
    if ('text' in shape) {
      const { size, left } = fitted(shape, context.measureText(shape.text).width / FONT_PIXELS);
      context.transform(size / FONT_PIXELS, 0, 0, size / FONT_PIXELS, left, shape.at[1]);
      context.fillText(shape.text, 0, 0);
    } else {
      const { corners, isClosed, fill, stroke } = shape;
      context.beginPath();
      for (const [x, y] of corners) context.lineTo(x, y);
      if (isClosed) context.closePath();
      Object.assign(context, {
        fillStyle: fill && cssOf(fill),
        strokeStyle: stroke && cssOf(stroke),
      });
      if (fill) context.fill();
      if (stroke) context.stroke();
    }
    context.restore();
  }
}
