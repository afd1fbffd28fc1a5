/** One visit to a photograph: the flight there, its pixels, and the overlay that lasts until the camera leaves. */
import { vec3 } from 'gl-matrix';
import type { Vec3 } from '../../base/box.ts';
import { isAbort } from '../../base/scan-error.ts';
import { addScaled, distance } from '../../base/vectors.ts';
import type { Core } from '../../core.ts';
import { axesOf } from '../../formats/poses.ts';
import type { Pose } from '../../formats/schema.ts';
import type { ViewState } from '../../frame/view-state.ts';
import type { Viewpoint } from '../../frame/viewpoint.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import type { Overlay } from '../../gpu/overlay.ts';
import { standAt } from '../../gpu/stand-at.ts';
import { steeredCamera } from '../../gpu/steered-camera.ts';
import { poseInScene } from '../../scene/pose-in-scene.ts';
import type { SceneLayer } from '../../scene/scene-layer.ts';
import { regionSeen } from './model/image-region.ts';
import type { ImageRegion } from './model/image-region.ts';
import type { Lens } from './model/lens.ts';
import { photographsIn } from './photograph-list.ts';
import { directionsOf, PhotographPass } from './photograph-pass.ts';
import type { DecodedImage } from './worker/decode.ts';

/** Photographs this near to each other, or to the eye, are in one place. */
const SAME_PLACE = 1e-3;
/** Pinhole images from one place, such as the faces of a cube, are shown together. */
const MOST_TOGETHER = 8;
const LONGEST_SIDE = { alone: 4096, together: 1536, detail: 3072 };
const REST_MILLISECONDS = 200;
/** The view is probed at this many points across and down. */
const PROBES = 9;

/** The view that shows all of a photograph, unless it is a panorama. */
function viewOf(lens: Lens, pose: Pose): { direction?: Vec3; fieldOfView?: number } {
  const [x, y, z] = axesOf(pose);
  if (lens.projection !== 'pinhole') return lens.wraps ? {} : { direction: x };
  const [right, down] = lens.centre.map((own, axis) => (0.5 - own) / lens.focal[axis]);
  const direction = addScaled(addScaled(addScaled([0, 0, 0], z, -1), x, right), y, -down);
  const degrees = (360 / Math.PI) * Math.atan(0.5 / lens.focal[1]);
  return { direction, fieldOfView: Math.max(1, Math.min(110, degrees)) };
}

function probesOf(view: Viewpoint, pose: Pose): Vec3[] {
  const directions = directionsOf(view, pose);
  const shares = Array.from({ length: PROBES }, (_, at) => at / (PROBES - 1));
  return [[0.5, 0.5], ...shares.flatMap((x) => shares.map((y) => [x, y]))].map(
    ([x, y]) => vec3.transformMat3([], [x * view.width, y * view.height, 1], directions) as Vec3,
  );
}

export class PhotographView implements Overlay {
  readonly #core: Core;
  readonly #layer: SceneLayer;
  readonly #opacity: () => number;
  /** Aborts when the photograph is closed. */
  readonly #signal: AbortSignal;
  /** The chosen one is last, and so on top. */
  readonly #passes: PhotographPass[];
  #detail = { key: '', controller: new AbortController() };

  constructor(
    core: Core,
    layer: SceneLayer,
    index: number,
    opacity: () => number,
    signal: AbortSignal,
  ) {
    this.#core = core;
    this.#layer = layer;
    this.#opacity = opacity;
    this.#signal = signal;
    const all = photographsIn(layer).map((own) => new PhotographPass(own));
    const chosen = all[index];
    const isBeside = (own: PhotographPass): boolean =>
      [own, chosen].every(({ lens }) => lens?.projection === 'pinhole') &&
      distance(own.photograph.pose.translation, chosen.photograph.pose.translation) < SAME_PLACE;
    const others = all.filter((own) => own !== chosen && isBeside(own));
    this.#passes = [...others.slice(0, MOST_TOGETHER - 1), chosen];
  }

  /** Resolves once it is on show, or with false if the camera was taken elsewhere. `onLeave` is called when it later is. */
  async open(onLeave: () => void): Promise<boolean> {
    const { stage, scene } = this.#core;
    const chosen = this.#passes.at(-1)!;
    const pose = this.#poseOf(chosen);
    stage.overlays.add(this);
    const stops: (() => void)[] = [];
    this.#signal.addEventListener('abort', () => {
      for (const stop of stops) stop();
      for (const pass of this.#passes) pass.release();
      stage.overlays.delete(this);
      stage.repaint();
    });
    const [arrived] = await Promise.all([
      !chosen.lens || standAt(this.#core, this.#layer, pose.translation, viewOf(chosen.lens, pose)),
      ...this.#passes.toReversed().map((pass) => this.#load(pass)),
    ]);
    if (!arrived || this.#signal.aborted) return false;

    const camera = steeredCamera(this.#core, this.#layer);
    const start = camera.state;
    const follow = (): void => {
      const pane = stage.panes.find((own) => own.camera === camera);
      if (!pane || !this.#layer.visible) return onLeave();
      if (!chosen.lens) return void (camera.placed && camera.state !== start && onLeave());
      if (this.#isAt(pane.viewpoint, this.#poseOf(chosen))) this.#refine(pane.viewpoint);
      else onLeave();
    };
    stops.push(...[camera.changed, scene.changed, stage.framed].map((own) => own.on(follow)));
    follow();
    return !this.#signal.aborted;
  }

  draw(gpu: Gpu, { view, layers }: ViewState, origin: readonly [number, number]): void {
    if (!layers.includes(this.#layer)) return;
    for (const pass of this.#passes) {
      const pose = this.#poseOf(pass);
      if (!pass.lens || this.#isAt(view, pose)) pass.draw(gpu, view, origin, pose, this.#opacity());
    }
  }

  /** Where the layer's layout shows it. */
  #poseOf({ photograph }: PhotographPass): Pose {
    const { facts, derived } = this.#layer;
    return poseInScene({ ...facts, transform: derived.matrix }, photograph.pose);
  }

  #isAt({ eye, orthographic }: Viewpoint, { translation }: Pose): boolean {
    return !orthographic && distance(eye, translation) < 2 * SAME_PLACE;
  }

  #decode(
    { photograph }: PhotographPass,
    side: number,
    signal: AbortSignal,
    region?: ImageRegion,
  ): Promise<DecodedImage> {
    const { scene, stage } = this.#core;
    const { gl } = stage.resources.gpu;
    const longestSide = Math.min(side, gl.getParameter(gl.MAX_TEXTURE_SIZE) ?? side);
    const memoryBytes = 4 * photograph.camera.width * photograph.camera.height;
    const options = { rank: 'overview', signal, memoryBytes } as const;
    return scene.pool.run('photographs.decode', { photograph, region, longestSide }, options);
  }

  /** Only the chosen photograph's failure is an error. Another's is a warning on the layer. */
  async #load(pass: PhotographPass): Promise<void> {
    const side = this.#passes.length > 1 ? LONGEST_SIDE.together : LONGEST_SIDE.alone;
    try {
      pass.whole = await this.#decode(pass, side, this.#signal);
      this.#core.stage.repaint();
    } catch (error) {
      if (pass === this.#passes.at(-1)) throw error;
      this.#warn(error);
    }
  }

  #warn(error: unknown): void {
    if (!isAbort(error)) this.#layer.warn((error as Error).message);
  }

  /** Once the camera rests, decodes what is in view of each image that was reduced to less than the screen shows. */
  #refine(view: Viewpoint): void {
    const key = JSON.stringify(view);
    if (key === this.#detail.key) return;
    this.#detail.controller.abort();
    this.#detail = { key, controller: new AbortController() };
    const signal = AbortSignal.any([this.#signal, this.#detail.controller.signal]);
    const coarse = this.#passes.filter(
      ({ whole, lens }) => whole && whole.scale < 1 && whole.width * lens!.focal[0] < view.focal,
    );
    const load = async (): Promise<void> => {
      await new Promise((resolve) => setTimeout(resolve, REST_MILLISECONDS));
      for (const pass of coarse) {
        signal.throwIfAborted();
        const region = regionSeen(pass.lens!, probesOf(view, this.#poseOf(pass)));
        const side = Math.min(LONGEST_SIDE.detail, 2 * Math.max(view.width, view.height));
        const detail = region && (await this.#decode(pass, side, signal, region));
        pass.detail = detail && detail.scale > pass.whole!.scale ? detail : undefined;
      }
    };
    if (coarse.length > 0) this.#core.stage.settlesAfter(load()).catch((own) => this.#warn(own));
  }
}
