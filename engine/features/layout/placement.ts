/** Moving and turning layers. This changes their true coordinates, but no stored point. */
import { mat4 } from 'gl-matrix';
import { centreOf, isEmpty, unionAll } from '../../base/box.ts';
import type { Vec3 } from '../../base/box.ts';
import { evenScaleOf, isPlacement } from '../../base/even-scale.ts';
import {
  identity,
  invert,
  isIdentity,
  multiply,
  transformPoint,
  translation,
} from '../../base/matrices.ts';
import type { Matrix } from '../../base/matrices.ts';
import { subtract } from '../../base/vectors.ts';
import { coreOf, perViewer } from '../../core.ts';
import type { Dataset } from '../../scene/dataset.ts';
import type { UndoStep } from '../../scene/history.ts';
import { SceneLayer } from '../../scene/scene-layer.ts';
import type { Scene } from '../../scene/scene.ts';
import type { Viewer } from '../../viewer.ts';
import { layoutOf } from './stage-layout.ts';

/** Where some layers stand, as one body. Every change can be undone. */
export interface Placement {
  /** From the first one's own coordinates to the scene's: all its moves as one matrix. */
  readonly matrix: number[];
  /** Where their middle is, which is what they turn about. */
  readonly middle: Vec3;
  /** How far their middle has been moved, in scene units. */
  readonly offset: Vec3;
  /** How far they have been turned, in degrees anticlockwise seen from above. */
  readonly heading: number;
  /** Which of the file's axes points up. */
  readonly up: 'y' | 'z';
  /** Whether there is anything for `reset` to do. */
  readonly changed: boolean;
  /** With `merge`, it is undone together with the move just before, as in a drag. */
  move(by: Vec3, options?: { merge?: boolean }): void;
  /** About their middle and an axis of the scene, by default the vertical. */
  turn(degrees: number, axis?: 'x' | 'y' | 'z'): void;
  /** Y-up shows the file's x, y, z at x, -z, y. */
  setUp(axis: 'y' | 'z'): void;
  /**
   * Moves them on by a rigid motion of the scene: sixteen numbers, column by column. With `scale`,
   * it may also scale them evenly, to between half and twice their stored size.
   */
  apply(matrix: readonly number[], options?: { merge?: boolean; scale?: boolean }): void;
  /** Moves each layer by a rigid motion of its own, as one step of the history. */
  applyEach(matrices: readonly (readonly number[])[]): void;
  reset(): void;
}

const Y_UP: Matrix = [1, 0, 0, 0, 0, 0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1];
const AXES = new Map<string, Vec3>([
  ['x', [1, 0, 0]],
  ['y', [0, 1, 0]],
  ['z', [0, 0, 1]],
]);

const upOf = (transform: Matrix): 'y' | 'z' => (transform[6] > Math.abs(transform[10]) ? 'y' : 'z');

/** A matrix that was written with few digits is no further from rigid than this. */
const RIGID_TOLERANCE = 5e-4;

type Change = (transform: Matrix, layer: number) => Matrix;

class TransformStep implements UndoStep {
  readonly label: string;
  readonly layers: readonly SceneLayer[];
  readonly #before: readonly Matrix[];
  #after: readonly Matrix[] = [];

  constructor(label: string, layers: readonly SceneLayer[]) {
    this.label = label;
    this.layers = layers;
    this.#before = layers.map((layer) => layer.facts.transform);
  }

  /** Whether the layers are just as this step left them. */
  get isLatest(): boolean {
    return this.layers.every((layer, index) => layer.facts.transform === this.#after[index]);
  }

  extend(change: Change): void {
    this.#after = this.layers.map((layer, index) => change(layer.facts.transform, index));
    this.redo();
  }

  undo(): void {
    this.layers.forEach((layer, index) => layer.update({ transform: this.#before[index] }));
  }

  redo(): void {
    this.layers.forEach((layer, index) => layer.update({ transform: this.#after[index] }));
  }
}

class LayerPlacement implements Placement {
  readonly #scene: Scene;
  readonly #layers: readonly SceneLayer[];
  readonly #onAligned: () => void;
  #last?: TransformStep;

  constructor(scene: Scene, layers: readonly SceneLayer[], onAligned: () => void) {
    this.#onAligned = onAligned;
    this.#scene = scene;
    this.#layers = layers;
  }

  get matrix(): number[] {
    return [...this.#transform];
  }

  get middle(): Vec3 {
    return transformPoint(this.#transform, this.#storedMiddle());
  }

  get offset(): Vec3 {
    const middle = this.#storedMiddle();
    const unmoved = this.up === 'y' ? transformPoint(Y_UP, middle) : middle;
    return subtract(transformPoint(this.#transform, middle), unmoved);
  }

  get heading(): number {
    return (Math.atan2(this.#transform[1], this.#transform[0]) * 180) / Math.PI;
  }

  get up(): 'y' | 'z' {
    return upOf(this.#transform);
  }

  get changed(): boolean {
    return this.#layers.some((layer) => !isIdentity(layer.facts.transform));
  }

  move(by: Vec3, { merge = false } = {}): void {
    if (by?.length !== 3 || !by.every(Number.isFinite))
      throw new TypeError('A move is three finite numbers.');
    this.#change('Move', (transform) => multiply(translation(by), transform), merge);
  }

  turn(degrees: number, axis = 'z'): void {
    const direction = AXES.get(axis);
    if (!Number.isFinite(degrees) || !direction)
      throw new TypeError('A turn is degrees about x, y or z.');
    const pivot = translation(this.middle);
    const rotation = mat4.fromRotation([], (degrees * Math.PI) / 180, direction) as Matrix;
    const turn = multiply(multiply(pivot, rotation), invert(pivot));
    this.#change('Turn', (transform) => multiply(turn, transform));
  }

  setUp(axis: 'y' | 'z'): void {
    if (axis !== 'y' && axis !== 'z') throw new TypeError('The up axis is "y" or "z".');
    if (this.#layers.every((layer) => upOf(layer.facts.transform) === axis)) return;
    const swap = axis === 'y' ? Y_UP : invert(Y_UP);
    this.#change('Set the up axis of', (own) => (upOf(own) === axis ? own : multiply(own, swap)));
  }

  apply(matrix: readonly number[], options?: { merge?: boolean; scale?: boolean }): void {
    this.applyEach(
      this.#layers.map(() => matrix),
      options,
    );
  }

  applyEach(matrices: readonly (readonly number[])[], { merge = false, scale = false } = {}): void {
    if (matrices.length !== this.#layers.length)
      throw new TypeError('Expected one matrix a layer.');
    const motions = matrices.map((matrix) => Array.from(matrix));
    const tolerance = scale ? Infinity : RIGID_TOLERANCE;
    if (!motions.every((motion) => Math.abs(evenScaleOf(motion) - 1) < tolerance))
      throw new TypeError(
        `The matrix must only turn and move, with no ${scale ? 'uneven ' : ''}scale or mirror.`,
      );
    const change: Change = (transform, layer) => multiply(motions[layer], transform);
    if (!this.#layers.every(({ facts }, layer) => isPlacement(change(facts.transform, layer))))
      throw new RangeError(
        'A scan can be scaled to between half and twice its size. State its unit first.',
      );
    this.#change('Align', change, merge);
    this.#onAligned();
  }

  reset(): void {
    if (this.changed) this.#change('Reset', identity);
  }

  get #transform(): Matrix {
    return this.#layers[0].facts.transform;
  }

  #storedMiddle(): Vec3 {
    const box = unionAll(this.#layers.map((layer) => layer.focusUnder(identity())));
    return isEmpty(box) ? [0, 0, 0] : centreOf(box);
  }

  #change(verb: string, change: Change, merge = false): void {
    const { history } = this.#scene;
    const count = this.#layers.length;
    const label = `${verb} ${count === 1 ? this.#layers[0].name : `${count} scans`}`;
    if (merge && this.#last?.isLatest && history.undoLabel === label)
      return this.#last.extend(change);
    this.#last = new TransformStep(label, this.#layers);
    this.#last.extend(change);
    history.record(this.#last);
  }
}

const sceneOf = perViewer(({ scene }) => {
  scene.removed.on(() =>
    scene.history.forget(
      (step) => step instanceof TransformStep && step.layers.every((own) => own.signal.aborted),
    ),
  );
  return scene;
});

export function placementOf(viewer: Viewer, ...datasets: Dataset[]): Placement {
  if (datasets.length === 0 || !datasets.every((own) => own instanceof SceneLayer)) {
    throw new TypeError('Expected one dataset or more.');
  }
  // Scans that have been aligned share a place, and so a pane.
  return new LayerPlacement(sceneOf(viewer), datasets, () => {
    if (coreOf(viewer).stage.panes.length > 1 && layoutOf(viewer).byPlace)
      layoutOf(viewer).sideBySide(datasets);
  });
}
