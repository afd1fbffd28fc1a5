/** Lets a caller draw over a picture, a tile at a time, as a whole one may be too large for a canvas. */
import { project } from '../../frame/viewpoint.ts';
import type { Viewpoint } from '../../frame/viewpoint.ts';
import type { PictureOptions, PictureView } from './picture-frame.ts';

const TILE_PIXELS = 2048;
/** Marks grow with a picture that is larger than this, so that they stay readable on a page. */
const USUAL_PIXELS = 1400;

/** `band` is RGBA rows of the picture from `top`, and is changed in place. */
export function drawOverBand(
  drawOver: NonNullable<PictureOptions['drawOver']>,
  view: Viewpoint,
  band: Uint8ClampedArray<ArrayBuffer>,
  top: number,
): void {
  const { width, height } = view;
  const scale = Math.max(view.pixelRatio, Math.max(width, height) / USUAL_PIXELS);
  const picture: PictureView = {
    width: width / scale,
    height: height / scale,
    project(point) {
      const [x, y, depth] = project(view, point);
      return view.orthographic || depth > view.near ? [x / scale, y / scale, depth] : undefined;
    },
  };
  const image = new ImageData(band, width);
  for (let left = 0; left < width; left += TILE_PIXELS) {
    const columns = Math.min(TILE_PIXELS, width - left);
    const canvas = new OffscreenCanvas(columns, image.height);
    const context = canvas.getContext('2d', { willReadFrequently: true })!;
    context.putImageData(image, -left, 0);
    context.setTransform(scale, 0, 0, scale, -left, -top);
    drawOver(context, picture);
    const { data } = context.getImageData(0, 0, columns, image.height);
    for (let row = 0; row < image.height; row++)
      band.set(data.subarray(4 * columns * row, 4 * columns * (row + 1)), 4 * (width * row + left));
  }
}
