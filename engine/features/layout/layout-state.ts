/** A layout as plain values, and its section of a saved scene. */
import { isRecord } from '../../base/is-record.ts';
import { isCamera } from '../../frame/camera.ts';
import type { CameraState } from '../../frame/camera.ts';
import type { SceneLayer } from '../../scene/scene-layer.ts';
import type { LayoutMode } from './layout.ts';

export type Choice = ReadonlySet<SceneLayer> | 'all';

export interface LayoutState {
  readonly mode: LayoutMode;
  readonly choices: readonly Choice[];
  readonly linked: boolean;
  readonly divider: number;
  /** A split with a pane for each place, which follows the layers as they come and go. */
  readonly byPlace?: boolean;
}

/** Those of the panes after the first, where they have their own. */
type Cameras = readonly (CameraState | undefined)[];

export const TOGETHER: LayoutState = {
  mode: 'together',
  choices: ['all'],
  linked: true,
  divider: 0.5,
};

export const MAX_PLACES = 12;

export const PANE_COUNTS: Record<LayoutMode, readonly number[]> = {
  together: [1],
  arranged: [1],
  split: [2, 3, 4],
  views: [4],
  swipe: [2],
};

export function saveLayout(
  state: LayoutState,
  cameras: Cameras,
  layers: readonly SceneLayer[],
): unknown {
  const { mode, choices, linked, divider, byPlace } = state;
  if (mode === 'together') return undefined;
  const panes = choices.map((choice, pane) => ({
    datasets:
      choice === 'all' ? choice : layers.flatMap((own, index) => (choice.has(own) ? index : [])),
    camera: linked || pane === 0 ? undefined : cameras[pane - 1],
  }));
  return { mode, linked, divider, byPlace: byPlace || undefined, panes };
}

export function loadLayout(
  saved: unknown,
  layers: readonly (SceneLayer | undefined)[],
): { state: LayoutState; cameras: Cameras } {
  if (saved === undefined) return { state: TOGETHER, cameras: [] };
  if (!isRecord(saved) || !Object.hasOwn(PANE_COUNTS, String(saved.mode))) {
    throw new TypeError('its mode is unknown');
  }
  const mode = saved.mode as LayoutMode;
  const { panes, divider = TOGETHER.divider } = saved;
  const byPlace = mode === 'split' && saved.byPlace === true;
  const fits = (count: number): boolean =>
    byPlace ? count > 1 && count <= MAX_PLACES : PANE_COUNTS[mode].includes(count);
  if (!Array.isArray(panes) || !fits(panes.length) || !panes.every(isRecord)) {
    throw new TypeError('its panes do not fit its mode');
  }
  if (typeof divider !== 'number' || divider < 0 || divider > 1) {
    throw new RangeError('its divider is not between 0 and 1');
  }
  const choices = panes.map(({ datasets: chosen }): Choice => {
    if (chosen === 'all' || panes.length === 1) return 'all';
    if (!Array.isArray(chosen) || !chosen.every(Number.isInteger)) {
      throw new TypeError('a pane does not list its datasets');
    }
    return new Set(chosen.flatMap((index: number) => layers[index] ?? []));
  });
  const cameras = panes.slice(1).map(({ camera }) => {
    if (camera === undefined || isCamera(camera)) return camera;
    throw new TypeError("a pane's camera is not valid");
  });
  const linked = mode === 'split' ? saved.linked !== false : mode !== 'views';
  return { state: { mode, choices, linked, divider, ...(byPlace && { byPlace }) }, cameras };
}
