/** The public types of layers. See `docs/layers.md`. */
import type { Box, Vec3 } from '../base/box.ts';
import type { PickedElement } from '../formats/mesh/spec/mesh.ts';
import type { Dataset } from './dataset.ts';

/**
 * Anything in a scene. A layer has a dataset's members, so that whatever hides, frames, places or
 * removes a dataset takes any layer. One that is not a scan has no points and no attributes.
 */
export interface Layer extends Dataset {
  /** `'points'` for a scan; otherwise a name given to `Viewer.registerLayer`. */
  readonly type: string;
}

export type { PickedElement };

export interface PickedPoint {
  /** Its true place in the scene, whatever the layout: exactly as stored, unless it was moved. */
  readonly position: Vec3;
  /** As stored in its file, before any reprojection or transform. */
  readonly sourcePosition: Vec3;
  readonly attributes: Record<string, number>;
  /** The scan or other layer that it belongs to. */
  readonly dataset: Dataset;
  /** What the face belongs to, on a building model or a mesh with named objects. */
  readonly element?: PickedElement;
}

/**
 * Makes a layer's content from its data, which comes from `addLayer` or from a saved scene.
 * `changed` tells the viewer to read the bounds and draw again; `signal` aborts on removal.
 */
export type LayerFactory<Data = unknown> = (
  data: Data,
  host: { changed(): void; readonly signal: AbortSignal },
) => LayerContent | Promise<LayerContent>;

/** What a registered type supplies. Its coordinates are the layer's own, before any placement. */
export interface LayerContent {
  readonly bounds: Box;
  /** Makes its WebGL objects: before the first draw, and again after a lost context is restored. */
  prepare?(gl: WebGL2RenderingContext): void;
  draw(pass: LayerPass): void;
  /** Refines a pick. The surface drawn is within `tolerance` of `position`. */
  pick?(hit: {
    readonly position: Vec3;
    readonly direction: Vec3;
    readonly tolerance: number;
  }): { position?: Vec3; attributes?: Record<string, number>; element?: PickedElement } | undefined;
  /** The JSON that a saved scene keeps. By default, the data that the layer was made from. */
  save?(): unknown;
  dispose?(): void;
}

/** One drawing of a layer into the G-buffer, which is bound, with the depth test on. */
export interface LayerPass {
  readonly gl: WebGL2RenderingContext;
  /** True while the camera moves, when a coarser model will do. */
  readonly moving: boolean;
  /** The length of a pixel at a position, for choosing a level of detail. */
  unitsPerPixel(position: Vec3): number;
  /**
   * Makes a program current, with the camera, the clips and the placement set. The vertex shader
   * calls `placeVertex(position)`, relative to `origin`, and the fragment shader calls
   * `writeSurface(colour, normal)`. Each pair of texts is compiled once.
   */
  useProgram(shaders: { vertex: string; fragment: string }, origin?: Vec3): WebGLProgram;
  /**
   * Calls `draw` later, to blend surfaces over the shaded picture. Its fragment shader calls
   * `writeSurface(colour, normal, opacity)`. They are picked like any other surface.
   */
  seeThrough(draw: (pass: LayerPass) => void): void;
}
