/** Turns a layout into the stage's panes and cameras. */
import type { Vec3 } from '../../base/box.ts';
import { perViewer } from '../../core.ts';
import type { Core } from '../../core.ts';
import { SceneCamera } from '../../frame/camera.ts';
import { frameCameras } from '../../gpu/opening-view.ts';
import type { Dataset } from '../../scene/dataset.ts';
import type { SceneLayer } from '../../scene/scene-layer.ts';
import type { SectionSnapshot } from '../../scene/scene.ts';
import type { Viewer } from '../../viewer.ts';
import { crowdingOf } from './arrangement.ts';
import type { Crowding } from './arrangement.ts';
import { footprintsOf } from './footprints.ts';
import { LayerOffsets } from './layer-offsets.ts';
import { loadLayout, MAX_PLACES, PANE_COUNTS, saveLayout, TOGETHER } from './layout-state.ts';
import type { Choice, LayoutState } from './layout-state.ts';
import type { Layout, LayoutMode, PaneChoice } from './layout.ts';
import { checked, includes, showOnePlace, withArrivals } from './pane-choices.ts';
import { columnsFor, gridFrames, splitColumns, swipeFrames } from './pane-regions.ts';
import { panesByPlace } from './side-by-side.ts';

/** Where the plan, side and front views look from. The plan is above the front, as on a drawing. */
const VIEWS_FROM: readonly Vec3[] = [
  [0, 0, 1],
  [1, 0, 0],
  [0, -1, 0],
];

class StageLayout implements Layout {
  readonly #core: Core;
  /** For the panes after the first, when cameras are free. */
  readonly #cameras = Array.from({ length: MAX_PLACES - 1 }, () => new SceneCamera());
  /** Layers that have been given their panes. */
  readonly #assigned = new WeakSet<SceneLayer>();
  readonly #offsets = new LayerOffsets();
  #state = TOGETHER;
  #columns = 1;
  /** The layers whose place has been decided, while there is a pane for each place. */
  #placed = new Set<SceneLayer>();

  constructor(core: Core) {
    this.#core = core;
    const { scene, stage } = core;
    scene.sections.set('layout', {
      save: (_datasets, layers) => {
        const cameras = this.#cameras.map((camera, index) =>
          camera.placed || stage.panes[index + 1]?.content.layers.length || this.mode === 'views'
            ? camera.state
            : undefined,
        );
        return saveLayout(this.#state, cameras, layers);
      },
      load: (saved, _datasets, layers) => {
        const { state, cameras } = loadLayout(saved, layers);
        cameras.forEach((camera, index) => {
          if (camera) this.#cameras[index].set(camera);
          else this.#cameras[index].placed = false;
        });
        this.#placed = new Set(scene.layers);
        this.#set(state);
      },
      snapshot: () => this.#snapshot(),
    });
    scene.changed.on(() => {
      if (this.byPlace) this.#followPlaces();
      else this.#assignArrivals();
      this.#offsets.update(scene.layers, this.mode === 'arranged');
    });
    scene.removed.on(() => scene.layers.length === 0 && this.#set(TOGETHER));
    stage.framed.on(() => {
      if (this.#columns === this.#bestColumns()) return;
      this.#set(this.#state);
      if (this.byPlace) frameCameras(stage, (camera) => !camera.placed);
    });
  }

  get mode(): LayoutMode {
    return this.#state.mode;
  }

  get choices(): PaneChoice[] {
    const { layers } = this.#core.scene;
    return this.#state.choices.map((own) =>
      own === 'all' ? own : layers.filter((one) => own.has(one)),
    );
  }

  get linked(): boolean {
    return this.#state.linked;
  }

  set linked(linked: boolean) {
    if (this.mode !== 'split' || Boolean(linked) === this.linked) return;
    for (const camera of this.#cameras) camera.set(this.#core.stage.camera.state);
    this.#set({ ...this.#state, linked: Boolean(linked) });
    this.#frameEmptyPanes();
  }

  get divider(): number {
    return this.#state.divider;
  }

  set divider(share: number) {
    if (!Number.isFinite(share)) throw new TypeError('The divider takes a number from 0 to 1.');
    this.#set({ ...this.#state, divider: Math.min(1, Math.max(0, share)) });
  }

  get crowding(): Crowding | undefined {
    const { scene } = this.#core;
    const footprints = footprintsOf(this.#core.scene.layers).filter(({ layer }) => layer.visible);
    return crowdingOf(footprints, scene.facts.frame?.metresPerUnit ?? 1);
  }

  get byPlace(): boolean {
    return Boolean(this.#state.byPlace);
  }

  sideBySide(layers: readonly Dataset[] = this.#core.scene.layers): void {
    this.#showPlaces(checked(layers) as ReadonlySet<SceneLayer>, false);
  }

  together(): void {
    this.#switchTo('together', ['all'], true);
  }

  arrange(): void {
    this.#switchTo('arranged', ['all'], true);
  }

  split(choices: readonly PaneChoice[], { linked }: { linked?: boolean } = {}): void {
    if (!PANE_COUNTS.split.includes(choices.length))
      throw new RangeError('A split has two to four panes.');
    const own = choices.map(checked);
    const together = linked ?? showOnePlace(own, this.#core.scene.layers);
    for (const camera of this.#cameras) camera.set(this.#core.stage.camera.state);
    this.#switchTo('split', own, together);
  }

  views(choice: PaneChoice = 'all'): void {
    const own = checked(choice);
    VIEWS_FROM.forEach((position, index) =>
      this.#cameras[index].set({ position, target: [0, 0, 0], projection: 'orthographic' }),
    );
    this.#switchTo('views', [own, own, own, own], false);
  }

  swipe(left: PaneChoice, right: PaneChoice): void {
    this.#switchTo('swipe', [checked(left), checked(right)], true);
  }

  choose(pane: number, choice: PaneChoice): void {
    const { choices } = this.#state;
    if (choices.length === 1 || !choices[pane])
      throw new RangeError(`There is no pane ${pane} to choose for.`);
    this.#set({ ...this.#state, choices: choices.with(pane, checked(choice)) });
    this.#frameEmptyPanes();
  }

  /** Another layout frames its panes anew, so going back to this one brings back its cameras. */
  #snapshot(): SectionSnapshot {
    const { scene, stage } = this.#core;
    const state = this.#state;
    const cameras = [stage.camera, ...this.#cameras].slice(0, state.choices.length);
    const views = cameras.map((camera) => [camera.state, camera.placed] as const);
    const panes = state.choices.map((own) => own === 'all' || [...own].map(({ id }) => id));
    return {
      key: JSON.stringify([state.mode, state.linked, this.byPlace, panes]),
      restore: (latest) => {
        views.forEach(([view, placed], pane) => {
          cameras[pane].set(view);
          cameras[pane].placed = placed;
        });
        const choices = state.choices.map((own) =>
          own === 'all' ? own : new Set([...own].map(latest)),
        );
        this.#placed = new Set(scene.layers);
        this.#set({ ...state, choices });
      },
    };
  }

  #switchTo(mode: LayoutMode, choices: readonly Choice[], linked: boolean): void {
    const { stage } = this.#core;
    const before = this.#state;
    this.#set({ ...before, mode, choices, linked, byPlace: false });
    // A view that somebody chose is kept if it still shows what it did.
    const moved = mode === 'arranged' || before.mode === 'arranged' || !linked || !before.linked;
    if (moved) for (const pane of stage.panes) pane.camera.placed = false;
    frameCameras(stage, (camera) => !camera.placed);
  }

  #set(state: LayoutState): void {
    const { scene, stage } = this.#core;
    const { mode, choices, linked, divider } = (this.#state = state);
    for (const layer of scene.layers) this.#assigned.add(layer);
    this.#columns = this.#bestColumns();
    const frames =
      mode === 'swipe' ? swipeFrames(divider) : gridFrames(choices.length, this.#columns);
    stage.setPanes(
      choices.map((choice, pane) => ({
        ...frames[pane],
        camera: linked || pane === 0 ? stage.camera : this.#cameras[pane - 1],
        panOnly: mode === 'views' && pane > 0,
        shows: (layer) => includes(choice, layer),
      })),
    );
    this.#offsets.update(scene.layers, this.mode === 'arranged');
    scene.touch();
  }

  #bestColumns(): number {
    const { width, height } = this.#core.stage.canvas;
    return (this.byPlace ? columnsFor : splitColumns)(this.#state.choices.length, width / height);
  }

  /** A view that somebody chose goes with its layers to their new pane. */
  #showPlaces(judged: ReadonlySet<SceneLayer>, deliberate: boolean): void {
    const { scene, stage } = this.#core;
    const before = this.#state.choices;
    const choices = panesByPlace(scene.layers, before, judged, deliberate);
    this.#placed = new Set(choices.flatMap((own) => [...own]));
    if (choices.length < 2 && this.mode === 'together') return;
    const views = choices.map((choice) => {
      const kept = [...choice].find((own) => !judged.has(own));
      const pane = kept && stage.panes[before.findIndex((own) => includes(own, kept))];
      return pane?.camera.placed ? pane.camera.state : undefined;
    });
    const main = stage.camera.state;
    [stage.camera, ...this.#cameras].slice(0, choices.length).forEach((camera, pane) => {
      // A spare camera may still look as a plan or a side view did.
      camera.set(views[pane] ?? main);
      camera.placed = views[pane] !== undefined;
    });
    const split = { mode: 'split', choices, linked: false, byPlace: true } as const;
    this.#set(choices.length < 2 ? TOGETHER : { ...TOGETHER, ...split });
    frameCameras(stage, (camera) => !camera.placed);
  }

  /** A layer that arrives joins the pane of what it lies on, or gets its own. An emptied pane closes. */
  #followPlaces(): void {
    const { layers } = this.#core.scene;
    // A scene that is still opening has its panes already.
    if (layers.some((own) => !own.drawable && own.state !== 'failed' && this.#placed.has(own)))
      return;
    const arrivals = footprintsOf(layers.filter((own) => !this.#placed.has(own)));
    const gone = [...this.#placed].some((own) => own.signal.aborted);
    if (arrivals.length > 0 || gone)
      this.#showPlaces(new Set(arrivals.map(({ layer }) => layer)), true);
  }

  #frameEmptyPanes(): void {
    const { stage } = this.#core;
    const seeing = stage.panes.filter((pane) => pane.viewState.inView.length > 0);
    frameCameras(stage, (camera) => !seeing.some((pane) => pane.camera === camera));
  }

  #assignArrivals(): void {
    const { layers } = this.#core.scene;
    const { choices } = this.#state;
    const arrivals = layers.filter((own) => !this.#assigned.has(own));
    if (arrivals.length > 0 && !choices.includes('all'))
      this.#set({ ...this.#state, choices: withArrivals(choices, layers, arrivals) });
  }
}

export const layoutOf: (viewer: Viewer) => Layout = perViewer((core) => new StageLayout(core));
