/** Checks what a caller draws or asks for, and takes it into the coordinates of each dataset. */
import { mat4, vec3 } from 'gl-matrix';
import type { Vec3 } from '../../base/box.ts';
import {
  identity,
  isIdentity,
  multiply,
  transformPoint,
  translation,
} from '../../base/matrices.ts';
import type { Matrix } from '../../base/matrices.ts';
import type { Stage } from '../../gpu/stage.ts';
import type { Shape } from '../../points/edits/shapes.ts';
import { checkedBox, lengthOf, vectorOf } from '../../scene/check-shapes.ts';
import { axesOfClip } from '../../scene/clips.ts';
import type { SceneDataset } from '../../scene/scene-dataset.ts';
import type { SelectionMove, SelectionShape } from './editing.ts';

interface Drawn {
  /** Where it is shown. */
  readonly shape: Shape;
  /** For a shape on the canvas: those that its pane shows. */
  readonly datasets?: readonly SceneDataset[];
}

function lassoOf(stage: Stage, pixels: readonly (readonly [number, number])[]): Drawn {
  const isPixel = (own: unknown): boolean =>
    Array.isArray(own) && own.length === 2 && own.every(Number.isFinite);
  if (!Array.isArray(pixels) || pixels.length < 3 || !pixels.every(isPixel)) {
    throw new TypeError('A lasso needs at least 3 corners, each of two finite numbers.');
  }
  const pane = stage.paneAt(pixels[0][0], pixels[0][1]);
  const { eye, right, up, forward, centre, focal, near, orthographic } = pane.viewpoint;
  const outline = pixels.map(([x, y]) => {
    const [column, row] = pane.toPixels(x, y);
    return [(column - centre[0]) / focal, (centre[1] - row) / focal] as const;
  });
  const view = { eye, axes: [right, up, forward], ...(orthographic ? {} : { near }) } as const;
  return { shape: { kind: 'lasso', ...view, outline }, datasets: pane.content.listedScans };
}

export function drawn(stage: Stage, given: SelectionShape): Drawn {
  if (given?.shape === 'lasso') return lassoOf(stage, given.outline);
  if (given?.shape === 'spheres') {
    if (!Array.isArray(given.centres)) throw new TypeError('Spheres need a list of centres.');
    const centres = given.centres.map((centre) => vectorOf(centre, 'The centre of a sphere'));
    return { shape: { kind: 'spheres', centres, radius: lengthOf(given.radius, 'The radius') } };
  }
  if (given?.shape !== 'box') throw new TypeError('The shape must be "spheres", "box" or "lasso".');
  const centre = vectorOf(given.centre, 'The centre of a box');
  const { size, rotation } = checkedBox(given);
  return { shape: { kind: 'box', centre, size, axes: axesOfClip({ rotation }) } };
}

export function movedShape(shape: Shape, matrix: Matrix): Shape {
  if (isIdentity(matrix)) return shape;
  const place = (point: Vec3): Vec3 => transformPoint(matrix, point);
  if (shape.kind === 'spheres') return { ...shape, centres: shape.centres.map(place) };
  const turn = matrix.with(12, 0).with(13, 0).with(14, 0);
  const axes = shape.axes.map((axis) => transformPoint(turn, axis)) as [Vec3, Vec3, Vec3];
  if (shape.kind === 'box') return { ...shape, axes, centre: place(shape.centre) };
  return { ...shape, axes, eye: place(shape.eye) };
}

function turnOf({ degrees, about, axis = [0, 0, 1] }: NonNullable<SelectionMove['turn']>): Matrix {
  if (!Number.isFinite(degrees)) throw new TypeError('A turn needs a finite number of degrees.');
  const pivot = vectorOf(about, 'The point to turn about');
  const line = vectorOf(axis, 'The axis of a turn');
  lengthOf(Math.hypot(...line), 'The length of the axis');
  const turn = mat4.fromRotation([], (degrees * Math.PI) / 180, vec3.normalize([], line)) as Matrix;
  const back = translation(vec3.negate([], pivot) as Vec3);
  return multiply(translation(pivot), multiply(turn, back));
}

export const matrixOfMove = ({ by = [0, 0, 0], turn }: SelectionMove): Matrix =>
  multiply(translation(vectorOf(by, 'A shift')), turn ? turnOf(turn) : identity());
