/** What one pane looks at, and the one comparison that decides when its picture starts again. */
import { unionAll } from '../base/box.ts';
import type { Box } from '../base/box.ts';
import { drawnAppearanceOf, geometryOf, maxPointPixels } from '../scene/appearance.ts';
import type { Appearance } from '../scene/appearance.ts';
import { MAX_CLIPS, mayShow } from '../scene/clips.ts';
import type { Clip } from '../scene/clips.ts';
import { LayerIndex } from '../scene/layer-index.ts';
import { SceneDataset } from '../scene/scene-dataset.ts';
import type { SceneLayer } from '../scene/scene-layer.ts';
import type { Scene } from '../scene/scene.ts';
import { frustumBoxes } from './frustum-boxes.ts';
import { frustumTest } from './viewpoint.ts';
import type { Viewpoint } from './viewpoint.ts';

/** The part that does not depend on the camera, and so survives a move. */
export interface PaneContent {
  /** Every layer that the pane shows, as the scene lists them, and those of them that are scans. */
  readonly listed: readonly SceneLayer[];
  readonly listedScans: readonly SceneDataset[];
  /** What is drawn for them: in place of a scan, that may be its faces. */
  readonly layers: readonly SceneLayer[];
  /** Those that are scans, with their index and their bounds. */
  readonly datasets: readonly SceneDataset[];
  readonly index: LayerIndex<SceneDataset>;
  readonly bounds: Box;
  readonly appearance: Appearance;
  readonly clips: readonly Clip[];
  /** Differs when a drawn point could be wrong now: hidden, moved, clipped, deleted or recoloured. */
  readonly pointsKey: string;
  /** Differs when the same points have come to be in other trees. */
  readonly treesKey: string;
  /** Differs when a layer that is not a scan must be drawn again, and is empty if there is none. */
  readonly layersKey: string;
  /** The immutable values that it was made from. */
  readonly inputs: readonly object[];
}

export interface ViewState extends PaneContent {
  readonly view: Viewpoint;
  /** How far outside a box's outline its points can reach, in pixels. */
  readonly margin: number;
  /** The frustum, near to far. */
  readonly boxes: readonly Box[];
  /** The datasets that may be in the picture. Work for each frame is for these alone. */
  readonly inView: readonly SceneDataset[];
  /** False only for a box of which nothing can be in the picture. */
  mayShow(box: Box): boolean;
}

/** Whether any of the datasets still shows a sample in place of its tree. */
export const hasDraft = (datasets: readonly SceneDataset[]): boolean =>
  datasets.some((dataset) => dataset.facts.draft);

/** Returns `before` itself if nothing of it has changed, as after progress or a change elsewhere. */
export function paneContentOf(
  scene: Scene,
  shows: (layer: SceneLayer) => boolean,
  before?: PaneContent,
): PaneContent {
  const { facts } = scene;
  const listed = scene.layers.filter((own) => own.visible && own.drawable && shows(own));
  const layers = listed.map((own) => own.drawnAs ?? own);
  const inputs = [
    facts.appearance,
    facts.clips,
    facts.highlights,
    ...layers.map((layer) => layer.derived),
  ];
  if (
    before?.inputs.length === inputs.length &&
    inputs.every((own, at) => own === before.inputs[at])
  )
    return before;

  const appearance = drawnAppearanceOf(facts.appearance);
  const clips = [...facts.clips, ...facts.highlights].slice(0, MAX_CLIPS);
  const datasets = layers.filter((layer) => layer instanceof SceneDataset);
  const keysOf = (some: SceneLayer[]): string[] => some.map((layer) => layer.derived.drawKey);
  return {
    listed,
    listedScans: listed.filter((layer) => layer instanceof SceneDataset),
    layers,
    datasets,
    index: new LayerIndex(datasets),
    bounds: unionAll(datasets.map((dataset) => dataset.derived.bounds)),
    appearance,
    clips,
    pointsKey: [...keysOf(datasets), JSON.stringify([clips, geometryOf(appearance)])].join(),
    treesKey: datasets.map((dataset) => dataset.facts.generation).join(),
    layersKey: keysOf(layers.filter((layer) => layer.draw)).join(),
    inputs,
  };
}

export function viewStateOf(content: PaneContent, view: Viewpoint): ViewState {
  const margin = maxPointPixels(content.appearance, view.pixelRatio) / 2 + 1;
  const inFrustum = frustumTest(view, margin);
  const boxes = frustumBoxes(view, content.bounds, margin);
  return {
    ...content,
    view,
    margin,
    boxes,
    inView: content.index.search(...boxes).filter((dataset) => inFrustum(dataset.derived.bounds)),
    mayShow: (box) => inFrustum(box) && mayShow(content.clips, box),
  };
}

/** The most disruptive difference between two view states. Any but `none` restarts accumulation. */
export type Change = 'points' | 'camera' | 'trees' | 'none';

export function changeBetween(before: ViewState | undefined, now: ViewState): Change {
  if (before?.pointsKey !== now.pointsKey) return 'points';
  if (JSON.stringify(before.view) !== JSON.stringify(now.view)) return 'camera';
  return before.treesKey === now.treesKey ? 'none' : 'trees';
}
