/** Draws one photograph over a picture, and holds its textures. */
import { vec3 } from 'gl-matrix';
import { screen } from '../../../shaders/programs.ts';
import type { Vec3 } from '../../base/box.ts';
import { addScaled } from '../../base/vectors.ts';
import { isCalibrated, PROJECTIONS } from '../../formats/photographs.ts';
import type { Pose } from '../../formats/schema.ts';
import type { Viewpoint } from '../../frame/viewpoint.ts';
import type { Gpu, Uniforms } from '../../gpu/gpu.ts';
import type { PhotographRef } from '../../reading/photograph-refs.ts';
import { cameraFromScene, lensOf } from './model/lens.ts';
import type { Lens } from './model/lens.ts';
import fragment from './photograph.frag.glsl?raw';
import type { DecodedImage } from './worker/decode.ts';

const PROGRAM = screen(fragment);
/** The share of the picture that an image without a projection fills. */
const FLAT_SHARE = 0.9;

type Origin = readonly [number, number];

/** The matrix that takes (x, y, 1), from the picture's bottom left, into a camera's coordinates. */
export function directionsOf(
  view: Viewpoint,
  pose: Pose,
  [left, bottom]: Origin = [0, 0],
): number[] {
  const { right, up, forward, focal, centre, height } = view;
  const [across, upward] = [right, up].map((axis) => addScaled([0, 0, 0], axis, 1 / focal));
  const [x, y] = [left + centre[0], bottom + height - centre[1]];
  const corner = addScaled(addScaled(forward, across, -x), upward, -y);
  const turn = cameraFromScene(pose);
  return [across, upward, corner].flatMap((own) => vec3.transformMat3([], own, turn) as Vec3);
}

function flatUniforms(view: Viewpoint, image: DecodedImage, [left, bottom]: Origin): Uniforms {
  const scale = FLAT_SHARE * Math.min(view.width / image.width, view.height / image.height);
  const [width, height] = [scale * image.width, scale * image.height];
  const [x, y] = [left + view.centre[0], bottom + view.height - view.centre[1]];
  return {
    u_projection: PROJECTIONS.indexOf('none'),
    u_directions: [1 / width, 0, 0, 0, -1 / height, 0, 0.5 - x / width, 0.5 + y / height, 1],
    u_wraps: false,
  };
}

const lensUniforms = ({ projection, distortion, ...lens }: Lens): Uniforms => ({
  u_projection: PROJECTIONS.indexOf(projection),
  u_centre: lens.centre,
  u_focal: lens.focal,
  u_numerator: distortion.slice(0, 3),
  u_denominator: distortion.slice(3, 6),
  u_tangential: distortion.slice(6),
  u_widest: lens.widest,
  u_wraps: lens.wraps,
});

export class PhotographPass {
  readonly photograph: PhotographRef;
  /** Absent if it can only be shown flat. */
  readonly lens?: Lens;
  whole?: DecodedImage;
  /** The part that is in view, if `whole` is too coarse for it. */
  detail?: DecodedImage;
  #gpu?: Gpu;
  readonly #textures = new Map<DecodedImage, WebGLTexture>();

  constructor(photograph: PhotographRef) {
    this.photograph = photograph;
    if (isCalibrated(photograph.camera)) this.lens = lensOf(photograph.camera);
  }

  /** `pose` is the photograph's in the scene. */
  draw(gpu: Gpu, view: Viewpoint, origin: Origin, pose: Pose, opacity: number): void {
    const { whole, detail, lens } = this;
    if (!whole) return;
    if (gpu !== this.#gpu) this.release();
    this.#gpu = gpu;
    this.release([whole, detail]);
    const { gl } = gpu;
    const [u_whole, u_detail] = [whole, detail ?? whole].map((own) => this.#textureOf(gpu, own));
    gpu.use(PROGRAM, {
      ...(lens
        ? { ...lensUniforms(lens), u_directions: directionsOf(view, pose, origin) }
        : flatUniforms(view, whole, origin)),
      ...{ u_whole, u_detail, u_detailRegion: detail?.region ?? [0, 0, 0, 0], u_opacity: opacity },
    });
    gl.disable(gl.DEPTH_TEST);
    gl.enable(gl.BLEND);
    gl.blendEquation(gl.FUNC_ADD);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    gl.bindVertexArray(null);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
    gl.disable(gl.BLEND);
  }

  release(kept: readonly (DecodedImage | undefined)[] = []): void {
    for (const [image, texture] of this.#textures) {
      if (kept.includes(image)) continue;
      this.#gpu?.release(texture);
      this.#textures.delete(image);
    }
  }

  #textureOf(gpu: Gpu, image: DecodedImage): WebGLTexture {
    if (!this.#textures.has(image)) {
      const [{ gl }, { width, height, data }] = [gpu, image];
      this.#textures.set(image, gpu.texture('RGBA8', width, height));
      gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, data);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, gl.LINEAR);
    }
    return this.#textures.get(image)!;
  }
}
