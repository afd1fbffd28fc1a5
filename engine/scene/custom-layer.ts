import { emptyBox } from '../base/box.ts';
import type { Box } from '../base/box.ts';
import { invert, transformBox, transformPoint } from '../base/matrices.ts';
import type { Matrix } from '../base/matrices.ts';
import { errorInFile, ScanError } from '../base/scan-error.ts';
import { addScaled, normalise, subtract } from '../base/vectors.ts';
import type { Projector, Reprojection } from '../crs/reprojection.ts';
import type { ScanStatement } from '../formats/statement.ts';
import { vectorOf } from './check-shapes.ts';
import type { DatasetState } from './dataset.ts';
import type { LayerContent, LayerFactory, LayerPass, PickedPoint } from './layer.ts';
import { initialFacts, SceneLayer } from './scene-layer.ts';
import type {
  LayerFacts,
  LayerGeometry,
  LayerHit,
  LayerOwner,
  SavedPlacement,
} from './scene-layer.ts';

/** Where a saved scene finds a layer's file again. */
export interface SavedFile extends ScanStatement {
  /** The usual extension of its format. */
  readonly format: string;
  readonly url?: string;
  readonly cacheId?: string;
}

export interface SavedLayer extends SavedPlacement {
  readonly type: string;
  readonly data?: unknown;
  /** Present for a layer that was opened from a file. */
  readonly file?: SavedFile;
}

interface CustomFacts extends LayerFacts {
  /** A copy of the content's bounds. It is replaced whenever the content changes. */
  readonly box?: Box;
  /** From a file's coordinates to those of its content. */
  readonly reprojection?: Reprojection;
  readonly projector?: Projector;
}

/** A layer of a registered type. If its content throws, this layer fails and the others go on. */
export class CustomLayer extends SceneLayer<CustomFacts> {
  readonly type: string;
  readonly #data: unknown;
  #content?: LayerContent;
  #loading?: Promise<void>;
  #preparedFor?: object;

  constructor(owner: LayerOwner, slot: number, saved: SavedLayer) {
    super(owner, slot, initialFacts(saved.name));
    this.type = saved.type;
    this.#data = saved.data;
    this.restore(saved);
  }

  get drawable(): boolean {
    return this.facts.box !== undefined && !this.signal.aborted;
  }

  get content(): LayerContent | undefined {
    return this.#content;
  }

  /** Lets a layer that has failed be loaded again. */
  allowRetry(): void {
    this.#dispose();
    this.#loading = this.#preparedFor = undefined;
  }

  /** Makes the content, once. With no factory the layer fails, but keeps its data for a later one. */
  async load(factory: LayerFactory | undefined): Promise<void> {
    if (factory) return (this.#loading ??= this.#create(factory));
    const reason = `its type of layer, "${this.type}", is not registered`;
    this.fail(new ScanError(this.name, reason, 'unsupported'));
  }

  fail(cause: unknown): void {
    const error = errorInFile(this.name, cause);
    this.update({ state: 'failed', box: undefined, progress: undefined, error });
  }

  focusUnder(matrix: Matrix): Box {
    return transformBox(matrix, this.facts.box ?? emptyBox());
  }

  override draw(pass: LayerPass, device: object): void {
    const guarded = (work: () => void): void => {
      try {
        if (this.drawable) work();
      } catch (error) {
        if (pass.gl.isContextLost()) throw error;
        this.fail(error);
      }
    };
    const seeThrough: LayerPass['seeThrough'] = (draw) =>
      pass.seeThrough((later) => guarded(() => draw(later)));
    guarded(() => {
      if (this.#preparedFor !== device) this.#content!.prepare?.(pass.gl);
      this.#preparedFor = device;
      this.#content!.draw({ ...pass, seeThrough });
    });
  }

  async pick(hit: LayerHit): Promise<PickedPoint> {
    const ownFromShown = invert(this.derived.matrix);
    const position = transformPoint(ownFromShown, hit.position);
    const ahead = transformPoint(ownFromShown, addScaled(hit.position, hit.direction, 1));
    const direction = normalise(subtract(ahead, position));
    const found = this.#content?.pick?.({ position, direction, tolerance: hit.tolerance });
    const exact = vectorOf(found?.position ?? position, `The position picked on ${this.name}`);
    const stored = Float64Array.from(exact);
    this.facts.projector?.inverse(stored);
    return {
      position: transformPoint(this.facts.transform, exact),
      sourcePosition: [stored[0], stored[1], stored[2]],
      attributes: { ...found?.attributes },
      dataset: this,
      ...(found?.element && { element: found.element }),
    };
  }

  override save(): SavedLayer {
    return { ...super.save(), type: this.type, data: this.#content?.save?.() ?? this.#data };
  }

  override close(): void {
    super.close();
    this.#dispose();
  }

  protected get stateWhenDrawable(): DatasetState {
    return 'ready';
  }

  protected derive(matrix: Matrix): LayerGeometry {
    const bounds = this.focusUnder(matrix);
    const drawKey = `${this.id}:${this.owner.serialOf(this.facts.box ?? this)}:${matrix}`;
    return { matrix, bounds, focus: bounds, georeferenced: false, drawKey };
  }

  async #create(factory: LayerFactory): Promise<void> {
    const { signal } = this;
    const changed = (): void => void (this.drawable && this.#readBounds());
    this.update({ state: 'reading', error: undefined });
    try {
      this.#content = await factory(this.#data, { changed, signal });
      if (signal.aborted) this.#dispose();
      else this.#readBounds();
    } catch (error) {
      this.fail(error);
    }
  }

  #readBounds(): void {
    try {
      const { min, max } = this.#content?.bounds ?? {};
      const box = { min: vectorOf(min, 'bounds.min'), max: vectorOf(max, 'bounds.max') };
      this.update({ state: this.stateWhenDrawable, box });
    } catch (error) {
      this.fail(error);
    }
  }

  #dispose(): void {
    const content = this.#content;
    this.#content = undefined;
    try {
      content?.dispose?.();
    } catch (error) {
      reportError(error);
    }
  }
}
