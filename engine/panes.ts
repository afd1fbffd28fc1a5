/** What an overlay needs to draw over the picture and to follow the pointer. */
import type { Vec3 } from './base/box.ts';
import { normalise, subtract } from './base/vectors.ts';
import { coreOf } from './core.ts';
import type { Camera } from './frame/camera.ts';
import { pixelsPerUnit, project, unproject } from './frame/viewpoint.ts';
import type { Pane } from './gpu/pane.ts';
import type { Dataset } from './scene/dataset.ts';
import type { Layer } from './scene/layer.ts';
import type { Viewer } from './viewer.ts';

/** One pane as it is now. Screen positions are CSS pixels from the canvas's top left. */
export interface PaneView {
  readonly camera: Camera;
  readonly datasets: readonly Dataset[];
  /** The datasets and all other layers that it shows. */
  readonly layers: readonly Layer[];
  /** Where it is seen: left, top, right and bottom. */
  readonly rect: readonly [number, number, number, number];
  /** x, y and depth; undefined behind the camera. */
  project(point: Vec3): Vec3 | undefined;
  /** The line of sight through a pixel, with a direction of length 1. */
  ray(x: number, y: number): { origin: Vec3; direction: Vec3 };
  /** How long a pixel is at a point, in scene units. */
  unitsPerPixel(point: Vec3): number;
  /** Where the surface under a pixel is shown. Immediate but approximate; `pick` is exact. */
  surfaceAt(x: number, y: number): Vec3 | undefined;
}

function viewOfPane(pane: Pane, canvas: HTMLCanvasElement): PaneView {
  const view = pane.viewpoint;
  const [left, top, right, bottom] = pane.setup.crop;
  const { clientWidth: width, clientHeight: height } = canvas;
  return {
    camera: pane.camera,
    datasets: pane.content.listedScans,
    layers: pane.content.listed,
    rect: [left * width, top * height, right * width, bottom * height],
    project(point) {
      const [column, row, depth] = project(view, point);
      return depth > view.near ? [...pane.fromPixels(column, row), depth] : undefined;
    },
    ray(x, y) {
      const at = (depth: number): Vec3 => unproject(view, ...pane.toPixels(x, y), depth);
      const origin = view.orthographic ? at(0) : view.eye;
      return { origin, direction: normalise(subtract(at(view.targetDepth), origin)) };
    },
    unitsPerPixel: (point) => view.pixelRatio / pixelsPerUnit(view, project(view, point)[2]),
    surfaceAt: (x, y) => pane.surfaceAt(x, y),
  };
}

export function panesOf(viewer: Viewer): PaneView[] {
  const { stage } = coreOf(viewer);
  return stage.panes.map((pane) => viewOfPane(pane, stage.canvas));
}

export function paneAt(viewer: Viewer, x: number, y: number): PaneView {
  const { stage } = coreOf(viewer);
  return viewOfPane(stage.paneAt(x, y), stage.canvas);
}
