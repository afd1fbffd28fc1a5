/** Draws every point of a scan into a picture. */
import { writeFileSync } from 'node:fs';
import type { Vec3 } from '../../../base/box.ts';
import { ScanError } from '../../../base/scan-error.ts';
import { readerOptionsOf } from '../../../formats/scan-format.ts';
import type { ReaderOptions } from '../../../formats/scan-format.ts';
import type { WallView } from '../../../frame/wall-view.ts';
import { writeAtomically } from '../../../io/node/atomic-output.ts';
import type { Workspace } from '../../../io/node/atomic-output.ts';
import { filesOfInputs } from '../../../io/node/tile-lists.ts';
import type { JobOptions } from '../../../reading/node/job.ts';
import { COLOURINGS } from '../../../scene/appearance.ts';
import type { RampName, Rgb } from '../../../scene/appearance.ts';
import { checkCount, startJob } from '../../../workers/node/run-job.ts';
import type { Paper, SheetOptions } from '../../sheets/api.ts';
import { drawPicture } from './chromium-picture.ts';
import type { Drawn, PictureJob } from './chromium-picture.ts';

const PERSPECTIVE_VIEWS = ['opening', 'top', 'front', 'back', 'left', 'right'] as const;
const TRUE_SCALE_VIEWS = ['plan', 'north', 'east', 'south', 'west'] as const;
export const RENDER_VIEWS = [...PERSPECTIVE_VIEWS, ...TRUE_SCALE_VIEWS] as const;

export type { Paper };

export interface RenderScanOptions
  extends ReaderOptions, Pick<JobOptions, 'signal' | 'onProgress' | 'onWarning'> {
  /** In pixels. Default: 1600, unless `height` or `unitsPerPixel` is given. */
  readonly width?: number;
  readonly height?: number;
  /** `plan`, `north`, `east`, `south` and `west` are true to scale. Default: `opening`. */
  readonly view?: (typeof RENDER_VIEWS)[number];
  /** In place of `view`: faces the wall between these x and y, with the first on the left. */
  readonly wall?: readonly (readonly number[])[];
  /** How far in front of the wall and behind it points are drawn. Default: a tenth of its length. */
  readonly depth?: number;
  /** 50 for 1:50. This, `paper`, `title` or an output that ends in `.pdf` makes a sheet. */
  readonly scale?: number;
  /** Default: `'A3'`. */
  readonly paper?: Paper;
  readonly orientation?: 'landscape' | 'portrait';
  /** Of a sheet's points. Default: 200. */
  readonly dotsPerInch?: number;
  readonly title?: string;
  /** The scale of a true-scale view, in the scan's unit. */
  readonly unitsPerPixel?: number;
  /** True-scale views have one by default. */
  readonly scaleBar?: boolean;
  /** One of `COLOURINGS`, or the name of an attribute. */
  readonly colour?: string;
  readonly ramp?: RampName;
  /** The values at the ramp's ends. */
  readonly range?: readonly [number, number];
  readonly background?: Rgb;
}

/** Where the camera stands for each perspective view, seen from the scan. */
const CAMERA_DIRECTIONS: Record<string, Vec3 | undefined> = {
  opening: undefined,
  top: [0, -1e-3, 1],
  front: [0, -1, 0],
  back: [0, 1, 0],
  left: [-1, 0, 0],
  right: [1, 0, 0],
};
const WIDTH = 1600;
const ASPECT = 16 / 10;
/** The canvas only frames the view, and a small one settles soon. */
const CANVAS_SIDE = 320;

function wallOf({ wall, depth, view }: RenderScanOptions): WallView | undefined {
  if (!wall && depth === undefined) return undefined;
  if (wall?.length !== 2) throw new TypeError('"wall" must be the x and y of its two ends');
  if (view && view !== 'opening') throw new TypeError('give either "wall" or "view"');
  const [left, right] = wall.map(([x, y]): Vec3 => [x, y, 0]);
  return { left, right, depth };
}

/** Undefined if no option asks for a sheet. */
function sheetOf(options: RenderScanOptions, format: 'pdf' | 'png'): SheetOptions | undefined {
  const { scale, paper, orientation, dotsPerInch, title, view = 'opening' } = options;
  const settings = { scale, paper, orientation, dotsPerInch, title };
  if (format === 'png' && Object.values(settings).every((own) => own === undefined))
    return undefined;
  for (const name of ['width', 'height', 'unitsPerPixel', 'scaleBar', 'background'] as const) {
    if (options[name] !== undefined) throw new TypeError(`a sheet of paper takes no "${name}"`);
  }
  const named = view === 'opening' ? 'plan' : TRUE_SCALE_VIEWS.find((name) => name === view);
  if (!named) throw new TypeError(`only these views have a scale: ${TRUE_SCALE_VIEWS.join(', ')}`);
  return { ...settings, format, view: wallOf(options) ?? named };
}

function pictureJobOf(options: RenderScanOptions): PictureJob {
  const { colour, ramp, range, background, unitsPerPixel, scaleBar } = options;
  if (options.view && !RENDER_VIEWS.includes(options.view)) {
    throw new TypeError(`"view" must be one of ${RENDER_VIEWS.join(', ')}`);
  }
  for (const side of ['width', 'height'] as const) checkCount(side, options[side], 65_535);
  const view = wallOf(options) ?? TRUE_SCALE_VIEWS.find((name) => name === options.view);
  if (!view && (unitsPerPixel || scaleBar)) {
    throw new TypeError(`only these views have a scale: ${TRUE_SCALE_VIEWS.join(', ')}`);
  }
  let { width, height } = options;
  if (!width && !height && !unitsPerPixel) width = WIDTH;
  if (!view) {
    width ??= Math.round(height! * ASPECT);
    height ??= Math.ceil(width / ASPECT);
  }
  const aspect = width && height ? width / height : ASPECT;
  const canvas = {
    width: Math.ceil(CANVAS_SIDE * Math.min(1, aspect)),
    height: Math.ceil(CANVAS_SIDE / Math.max(1, aspect)),
  };
  const colourBy = colour && (COLOURINGS.find((name) => name === colour) ?? { attribute: colour });
  return {
    canvas,
    reading: readerOptionsOf(options),
    from: CAMERA_DIRECTIONS[options.view ?? 'opening'],
    picture: { width, height, view, unitsPerPixel, scaleBar },
    appearance: { ...(background && { background }) },
    style: { ...(colourBy && { colourBy }), ...(ramp && { ramp }), ...(range && { range }) },
  };
}

/**
 * Writes a PNG, or a sheet of paper as PNG or PDF, through a local Chromium. A plan that is no sheet
 * also gets a `.pgw` world file beside it. A sheet has a `scale`, and its size is in millimetres.
 */
export async function renderScan(
  input: string,
  output: string,
  options: RenderScanOptions = {},
): Promise<{ width: number; height: number; scale?: number }> {
  if (!/\.(png|pdf)$/i.test(output)) {
    throw new ScanError(output, 'the output must end in .png or .pdf', 'unsupported');
  }
  const sheet = sheetOf(options, /\.pdf$/i.test(output) ? 'pdf' : 'png');
  const picture = { ...pictureJobOf(options), sheet };
  const inputs = await filesOfInputs([input]);
  const { signal, step, warn, end } = startJob(options);
  async function draw(workspace: Workspace): Promise<Drawn> {
    const drawn = await step(input, (report) =>
      drawPicture(input, picture, workspace, report, signal),
    );
    const { worldFile } = drawn;
    if (worldFile) {
      const path = output.replace(/png$/i, 'pgw');
      await writeAtomically(
        path,
        inputs,
        async ({ file }) => writeFileSync(file, worldFile),
        signal,
      );
    }
    return drawn;
  }
  try {
    const { width, height, scale, warnings } = await writeAtomically(output, inputs, draw, signal);
    for (const warning of warnings) warn(input, warning);
    return { width, height, ...(scale && { scale }) };
  } catch (error) {
    throw signal.aborted ? signal.reason : error;
  } finally {
    end();
  }
}
