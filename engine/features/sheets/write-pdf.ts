/** A sheet as a PDF: the picture as an image, and lines and text as vectors. */
import {
  concatTransformationMatrix,
  drawObject,
  PDFDocument,
  popGraphicsState,
  PrintScaling,
  pushGraphicsState,
  rgb,
  StandardFonts,
} from '@cantoo/pdf-lib';
import type { PDFFont, PDFPage, RGB } from '@cantoo/pdf-lib';
import type { Rgb } from '../../scene/appearance.ts';
import { MM_PER_INCH } from './model/paper.ts';
import type { Layout } from './model/paper.ts';
import { FONT_PIXELS, paintShapes, unitWidthOf } from './paint-shapes.ts';
import { compressedRowsOf } from './png-chunks.ts';
import { fitted, LINE_WIDTH } from './shapes.ts';
import type { PathShape, Shape, TextShape } from './shapes.ts';

export interface SheetPicture {
  readonly png: Blob;
  readonly width: number;
  readonly height: number;
  readonly dotsPerInch: number;
}

const POINTS_PER_INCH = 72;
const POINTS_PER_MM = POINTS_PER_INCH / MM_PER_INCH;
/** In font sizes, above and below the baseline. */
const [ASCENT, DESCENT] = [1, 0.3];
const MAX_CANVAS_PIXELS = 8192;

const colourOf = (own?: Rgb): RGB | undefined =>
  own && rgb(own[0] / 255, own[1] / 255, own[2] / 255);

/** PDF has PNG's filters, so the compressed rows go in as they are. */
async function drawPicture(
  page: PDFPage,
  { png, width, height, dotsPerInch }: SheetPicture,
): Promise<void> {
  const { context } = page.doc;
  const image = context.stream(await compressedRowsOf(png), {
    ...{ Type: 'XObject', Subtype: 'Image', Width: width, Height: height },
    ...{ ColorSpace: 'DeviceRGB', BitsPerComponent: 8, Filter: 'FlateDecode' },
    DecodeParms: { Predictor: 15, Colors: 3, Columns: width },
  });
  const [across, down] = [width, height].map((pixels) => (pixels * POINTS_PER_INCH) / dotsPerInch);
  page.pushOperators(
    pushGraphicsState(),
    concatTransformationMatrix(across, 0, 0, down, 0, page.getHeight() - down),
    drawObject(page.node.newXObject('Picture', context.register(image))),
    popGraphicsState(),
  );
}

function drawPath(page: PDFPage, { corners, isClosed, fill, stroke }: PathShape): void {
  const path = corners.map((corner) => corner.map((own) => own.toFixed(3)).join(' ')).join(' L ');
  page.drawSvgPath(`M ${path}${isClosed ? ' Z' : ''}`, {
    x: 0,
    y: page.getHeight(),
    scale: POINTS_PER_MM,
    color: colourOf(fill),
    borderColor: colourOf(stroke),
    borderWidth: stroke && LINE_WIDTH,
  });
}

/** The standard fonts have only Western letters, so the browser draws any other text. */
async function drawTextAsImage(page: PDFPage, shape: TextShape): Promise<void> {
  const unitWidth = unitWidthOf(shape.text);
  const { size, left } = fitted(shape, unitWidth);
  const pixels = Math.min(FONT_PIXELS, MAX_CANVAS_PIXELS / unitWidth);
  const canvas = new OffscreenCanvas(
    Math.ceil(pixels * unitWidth) || 1,
    Math.ceil(pixels * (ASCENT + DESCENT)),
  );
  paintShapes(canvas.getContext('2d')!, [
    { text: shape.text, at: [0, pixels * ASCENT], size: pixels },
  ]);
  const image = await page.doc.embedPng(await (await canvas.convertToBlob()).arrayBuffer());
  page.drawImage(image, {
    x: left * POINTS_PER_MM,
    y: page.getHeight() - (shape.at[1] + DESCENT * size) * POINTS_PER_MM,
    ...image.scale((size * POINTS_PER_MM) / pixels),
  });
}

async function drawText(page: PDFPage, font: PDFFont, shape: TextShape): Promise<void> {
  const text = shape.text.replace(/\s/g, ' ');
  const known = font.getCharacterSet();
  if (![...text].every((letter) => known.includes(letter.codePointAt(0)!)))
    return drawTextAsImage(page, shape);
  const { size, left } = fitted(shape, font.widthOfTextAtSize(text, 1));
  const y = page.getHeight() - shape.at[1] * POINTS_PER_MM;
  page.drawText(text, { x: left * POINTS_PER_MM, y, size: size * POINTS_PER_MM, font });
}

export async function writePdf(
  title: string,
  { width, height }: Layout,
  picture: SheetPicture,
  shapes: readonly Shape[],
): Promise<Blob> {
  const pdf = await PDFDocument.create();
  pdf.setTitle(title);
  pdf.setCreator('Stillpoint');
  // A print that is fitted to the paper is no longer to scale.
  pdf.catalog.getOrCreateViewerPreferences().setPrintScaling(PrintScaling.None);
  const page = pdf.addPage([width * POINTS_PER_MM, height * POINTS_PER_MM]);
  const font = await pdf.embedFont(StandardFonts.Helvetica);
  await drawPicture(page, picture);
  for (const shape of shapes) {
    if ('text' in shape) await drawText(page, font, shape);
    else drawPath(page, shape);
  }
  return new Blob([(await pdf.save()) as Uint8Array<ArrayBuffer>], { type: 'application/pdf' });
}
