/** The scale bar of a true-scale picture. */

/** The most of the picture's width that the bar takes. */
const WIDTH_SHARE = 0.25;
const SEGMENTS = { 1: 5, 2: 4, 5: 5 } as const;

export interface Stamp {
  readonly image: ImageData;
  readonly left: number;
  readonly top: number;
}

/** Black on a white card, at the bottom left. Undefined if the picture is too small for it. */
export function scaleBarOf(
  picture: { readonly width: number; readonly height: number },
  unitsPerPixel: number,
  unit: string,
): Stamp | undefined {
  const most = WIDTH_SHARE * picture.width * unitsPerPixel;
  const power = 10 ** Math.floor(Math.log10(most));
  const digit = ([5, 2] as const).find((own) => own * power <= most) ?? 1;
  const pixels = (digit * power) / unitsPerPixel;
  const label = `${Number((digit * power).toPrecision(1))} ${unit}`;

  const em = Math.round(
    Math.min(120, Math.max(12, Math.min(picture.width, 2 * picture.height) / 70)),
  );
  const gap = Math.round(em / 2);
  const font = `${em}px sans-serif`;
  const canvas = new OffscreenCanvas(1, 2 * em);
  const context = canvas.getContext('2d', { willReadFrequently: true })!;
  context.font = font;
  canvas.width = Math.ceil(pixels + context.measureText(label).width) + 3 * gap;
  const top = picture.height - canvas.height - gap;
  if (top < 0 || gap + canvas.width > picture.width) return undefined;

  context.fillStyle = 'white';
  context.fillRect(0, 0, canvas.width, canvas.height);
  const edge = (segment: number): number => gap + Math.round((pixels * segment) / SEGMENTS[digit]);
  for (let segment = 0; segment < SEGMENTS[digit]; segment++) {
    context.fillStyle = segment % 2 ? '#a0a0a0' : 'black';
    context.fillRect(
      edge(segment),
      em - Math.round(gap / 2),
      edge(segment + 1) - edge(segment),
      gap,
    );
  }
  Object.assign(context, { font, fillStyle: 'black', textBaseline: 'middle' });
  context.fillText(label, 2 * gap + pixels, em);
  return { image: context.getImageData(0, 0, canvas.width, canvas.height), left: gap, top };
}

/** Copies the rows of the stamp that fall into a band of RGBA rows, which begins at `bandTop`. */
export function stampBand(
  { image, left, top }: Stamp,
  band: Uint8ClampedArray,
  width: number,
  bandTop: number,
): void {
  const end = Math.min(top + image.height, bandTop + band.length / 4 / width);
  for (let row = Math.max(top, bandTop); row < end; row++) {
    const from = 4 * image.width * (row - top);
    band.set(
      image.data.subarray(from, from + 4 * image.width),
      4 * (width * (row - bandTop) + left),
    );
  }
}
