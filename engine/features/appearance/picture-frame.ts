/** Decides what a picture shows, and at what size. */
import {
  centreOf,
  diagonalOf,
  grown,
  intersection,
  isEmpty,
  perAxis,
  unionAll,
} from '../../base/box.ts';
import type { Box, Vec3 } from '../../base/box.ts';
import { addScaled, distance } from '../../base/vectors.ts';
import type { PaneContent } from '../../frame/view-state.ts';
import { extentAlong, viewpointOf } from '../../frame/viewpoint.ts';
import type { Viewpoint } from '../../frame/viewpoint.ts';
import type { Pane } from '../../gpu/pane.ts';
import type { Rgb } from '../../scene/appearance.ts';
import { boxOfClip, ClipRole, roleOf } from '../../scene/clips.ts';
import type { Clip } from '../../scene/clips.ts';
import { APPEARANCE_RULES, BOOLEAN, checked, oneOf, POSITIVE } from './settings.ts';
import type { Rule, Rules } from './settings.ts';
import { clipsAround, isWallView, wallOf } from '../../frame/wall-view.ts';
import type { Wall, WallView } from '../../frame/wall-view.ts';

/** Which way each true-scale view looks. An elevation is named for the side that it shows. */
const DIRECTIONS = {
  plan: [0, 0, -1],
  north: [0, -1, 0],
  east: [-1, 0, 0],
  south: [0, 1, 0],
  west: [1, 0, 0],
} satisfies Record<string, Vec3>;

/** A picture that is being drawn, for `drawOver`. Lengths are CSS pixels, as on the canvas. */
export interface PictureView {
  readonly width: number;
  readonly height: number;
  /** x, y and depth; undefined behind the camera. */
  project(point: Vec3): Vec3 | undefined;
}

export interface PictureOptions {
  /** In pixels. If only one is given, the other follows. By default, as large as the canvas. */
  width?: number;
  height?: number;
  /** The camera's view, or a true-scale orthographic one: from above, of that side, or of a wall. */
  view?: 'camera' | keyof typeof DIRECTIONS | WallView;
  /** For a true-scale view: the pixel that shows the middle of what is drawn. By default, its own middle. */
  middle?: readonly [x: number, y: number];
  /** In place of the viewer's. */
  background?: Rgb;
  /** For a true-scale view: the length of a pixel, in scene units. By default, everything fits. */
  unitsPerPixel?: number;
  /** For an orthographic picture. Default: true in a true-scale view. */
  scaleBar?: boolean;
  /** Draws marks over the points. It is called once a tile, and must draw the same each time. */
  drawOver?(context: OffscreenCanvasRenderingContext2D, view: PictureView): void;
  /** The longest side of the tiles that it is drawn in. Smaller ones need less of the GPU's memory. */
  tilePixels?: number;
  signal?: AbortSignal;
  onProgress?(fraction: number): void;
}

/** A band of tiles of this width takes 400 MB. */
const MAX_SIDE = 65_535;
const MAX_PIXEL_RATIO = 4;
/** The share of the scene's size that is left free on each side. */
const BORDER = 0.02;

/** Among fewer points than this, none can be told for a stray. */
const FEW_POINTS = 1000;

const pixels = (least: number): Rule => ({
  expected: `a whole number from ${least} to ${MAX_SIDE}`,
  accepts: (value) =>
    Number.isInteger(value) && (value as number) >= least && (value as number) <= MAX_SIDE,
});

const FUNCTION: Rule = { expected: 'a function', accepts: (value) => typeof value === 'function' };

const NAMED_VIEW = oneOf(['camera', ...Object.keys(DIRECTIONS)]);

const RULES: Rules<PictureOptions> = {
  width: pixels(1),
  height: pixels(1),
  view: {
    expected: `${NAMED_VIEW.expected}, or a wall's different "left" and "right" ends`,
    accepts: (value) => NAMED_VIEW.accepts(value) || isWallView(value),
  },
  middle: {
    expected: 'two numbers',
    accepts: (value) => Array.isArray(value) && value.length === 2 && value.every(Number.isFinite),
  },
  background: APPEARANCE_RULES.background,
  unitsPerPixel: POSITIVE,
  scaleBar: BOOLEAN,
  tilePixels: pixels(16),
  signal: { expected: 'an AbortSignal', accepts: (value) => value instanceof AbortSignal },
  onProgress: FUNCTION,
  drawOver: FUNCTION,
};

function boxAround(clip: Clip): Box {
  if (clip.shape === 'polygon') {
    const { min, max } = unionAll(clip.corners.map((corner) => ({ min: corner, max: corner })));
    return { min: [min[0], min[1], -Infinity], max: [max[0], max[1], Infinity] };
  }
  const { centre, size, axes } = boxOfClip(clip);
  const half = perAxis(
    (axis) => axes.reduce((sum, own, index) => sum + Math.abs(own[axis] * size[index]), 0) / 2,
  );
  return { min: addScaled(centre, half, -1), max: addScaled(centre, half, 1) };
}

/** All that the clips keep, but for stray points far away. */
function extentOf({ layers, clips }: PaneContent): Box {
  const boxes = layers.map(({ points, bounds, derived: { focus } }) =>
    isEmpty(focus) || points < FEW_POINTS
      ? bounds
      : intersection(bounds, grown(focus, diagonalOf(focus) / 4)),
  );
  const kept = clips.filter((clip) => roleOf(clip) === ClipRole.KEEP).map(boxAround);
  const extent = kept.length > 0 ? intersection(unionAll(boxes), unionAll(kept)) : unionAll(boxes);
  if (isEmpty(extent)) throw new RangeError('There are no points to draw to scale.');
  return extent;
}

function cameraView(pane: Pane, options: PictureOptions): Viewpoint {
  const shown = pane.viewpoint;
  const height =
    options.height ?? Math.max(1, Math.round((options.width ?? shown.width) / pane.aspect));
  const width = options.width ?? Math.max(1, Math.round(height * pane.aspect));
  // Sizes in CSS pixels grow with the picture, so that it looks like the canvas.
  const pixelRatio = Math.min(
    MAX_PIXEL_RATIO,
    Math.max(1, (shown.pixelRatio * height) / shown.height),
  );
  return viewpointOf(pane.camera.state, width, height, pixelRatio);
}

function trueScaleView(pane: Pane, facing: Vec3 | Wall, options: PictureOptions): Viewpoint {
  const box = extentOf(pane.content);
  const wall = 'forward' in facing ? facing : undefined;
  const direction = wall?.forward ?? (facing as Vec3);
  const target = wall ? addScaled(wall.middle, [0, 0, 1], centreOf(box)[2]) : centreOf(box);
  const away = Math.max(diagonalOf(box), 2 * (wall?.depth ?? 0)) || 1;
  const position = addScaled(target, direction, -away);
  const basis = viewpointOf(
    { position, target, fieldOfView: 90, projection: 'orthographic' },
    1,
    1,
    1,
  );
  const [across, down] = wall
    ? [wall.length, box.max[2] - box.min[2]]
    : [basis.right, basis.up].map(
        (axis) => 2 * extentAlong(box, target, axis)[1] + 2 * BORDER * away,
      );
  const sized = options.width !== undefined || options.height !== undefined;
  const room = sized ? options : pane.viewpoint;
  const fitting = Math.max(across / (room.width ?? Infinity), down / (room.height ?? Infinity));
  const unitsPerPixel = options.unitsPerPixel ?? fitting;
  const side = (length: number): number => Math.max(1, Math.round(length / unitsPerPixel));
  const { width = side(across), height = side(down) } = options;
  const centre = options.middle ?? [width / 2, height / 2];
  return { ...basis, width, height, centre, focal: 1 / unitsPerPixel };
}

/** Throws if the options are wrong, or the picture would be too large. */
export function viewOfPicture(pane: Pane, options: PictureOptions): Viewpoint {
  const {
    view: name = 'camera',
    unitsPerPixel,
    scaleBar,
  } = checked<PictureOptions>(RULES, options);
  if (name === 'camera' && unitsPerPixel !== undefined) {
    throw new TypeError('"unitsPerPixel" needs a plan or an elevation.');
  }
  const view =
    name === 'camera'
      ? cameraView(pane, options)
      : trueScaleView(pane, typeof name === 'object' ? wallOf(name) : DIRECTIONS[name], options);
  if (scaleBar && !view.orthographic)
    throw new TypeError('A picture in perspective has no one scale for a scale bar.');
  if (Math.max(view.width, view.height) > MAX_SIDE) {
    throw new RangeError(
      `The picture would be ${view.width} by ${view.height} pixels; a side may have ${MAX_SIDE}.`,
    );
  }
  return view;
}

/** What the pane shows, with the picture's own background and the clips of its wall. */
export function contentOfPicture(
  content: PaneContent,
  { view, background }: PictureOptions,
): PaneContent {
  const appearance = background ? { ...content.appearance, background } : content.appearance;
  if (typeof view !== 'object') return { ...content, appearance };
  const wall = wallOf(view);
  const reach = diagonalOf(content.bounds) + distance(centreOf(content.bounds), wall.middle);
  const clips = clipsAround(wall, reach, content.clips);
  return { ...content, appearance, clips, pointsKey: content.pointsKey + JSON.stringify(view) };
}
