import { normalise, subtract } from '../base/vectors.ts';
import { changeBetween } from '../frame/view-state.ts';
import { project } from '../frame/viewpoint.ts';
import type { PickedPoint } from '../scene/layer.ts';
import { draftKey } from '../scene/overview.ts';
import type { LayerHit } from '../scene/scene-layer.ts';
import type { Scene } from '../scene/scene.ts';
import type { Probe } from './g-buffer-probe.ts';
import { sourceOfDraw } from './geometry-pass.ts';
import type { PaneRenderer } from './pane-renderer.ts';
import type { Pane } from './pane.ts';
import type { Stage } from './stage.ts';
import type { DrawRecord } from './sweeps.ts';

/** The second is for gaps that shading closes, where the user sees a surface but no point is drawn. */
const PICK_RADII_PIXELS = [5, 12];

const isCurrent = (pane: Pane): boolean =>
  changeBetween(pane.renderer?.viewState, pane.viewState) === 'none' &&
  pane.renderer?.viewState?.layersKey === pane.viewState.layersKey;

function probeNear(
  pane: Pane,
  pixel: readonly [number, number],
): ReturnType<PaneRenderer['probe']> {
  for (const radius of PICK_RADII_PIXELS) {
    const probe = pane.renderer?.probe(pixel, radius * pane.viewpoint.pixelRatio);
    if (probe) return probe;
  }
  return undefined;
}

type Candidate = DrawRecord & { sample?: NonNullable<LayerHit['samples']>[number] };

/** Adds the rows of a draft's block, which go once the tree is finished. */
function withRows(draw: DrawRecord): Candidate {
  const { dataset, key, node } = draw;
  const { draft } = dataset.facts;
  const found = !node && draft?.samples.find(({ block }) => draftKey(dataset, block) === key);
  if (!found) return draw;
  const shape = { schema: draft!.schema, layout: draft!.layout };
  return { ...draw, sample: { shape, rows: found.rows } };
}

/** Waits until the G-buffer can name the stored point at a place on the canvas. */
async function probeStored(
  stage: Stage,
  [x, y]: readonly [number, number],
  signal: AbortSignal,
): Promise<(Probe & { draws: Candidate[] }) | undefined> {
  const pane = (): Pane => stage.paneAt(x, y);
  // A moving frame does not say which block a point is from, and an early one has too few.
  const ready = (): boolean => isCurrent(pane()) && Boolean(pane().renderer?.pickable);
  const { state } = pane().camera;
  const here = (): [number, number] => pane().toPixels(x, y);
  const seen = isCurrent(pane()) && !ready() ? probeNear(pane(), here())?.position : undefined;

  do {
    pane().renderer?.hurry();
    await stage.until(ready, signal);
  } while (!ready());
  // If the camera has moved during the wait, what was pointed at is elsewhere in the picture.
  const { viewpoint, camera } = pane();
  const moved = seen && camera.state !== state ? project(viewpoint, seen) : undefined;
  if (moved && moved[2] <= viewpoint.near) return undefined;
  const probe = probeNear(pane(), moved ? [moved[0], moved[1]] : here());
  return probe && { ...probe, draws: probe.draws.map(withRows) };
}

/** Finds the layer under a place on the canvas, and asks it for exact values. */
export async function pickPoint(
  scene: Scene,
  stage: Stage,
  place: readonly [number, number],
  signal: AbortSignal,
): Promise<PickedPoint | null> {
  if (!place.every(Number.isFinite)) throw new TypeError('Picking needs an x and a y in pixels.');
  if (!scene.layers.some((layer) => layer.visible && layer.drawable)) return null;
  const probe = await probeStored(stage, place, signal);
  if (!probe) return null;
  const { position, tolerance, slot, draws } = probe;
  const { layers, view } = stage.paneAt(...place).viewState;
  const layer =
    draws.find(({ node, sample }) => node ?? sample)?.dataset ??
    layers.find((own) => own.draw && sourceOfDraw(own.slot, 0) === slot);
  const nodes = draws.flatMap(({ dataset, node }) => (dataset === layer && node) || []);
  const samples = draws.flatMap(({ dataset, sample }) => (dataset === layer && sample) || []);
  const direction = view.orthographic ? view.forward : normalise(subtract(position, view.eye));
  return layer?.pick({ position, direction, tolerance, nodes, samples }, signal) ?? null;
}
