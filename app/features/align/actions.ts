/** The steps that all ways of aligning share: which scan moves, the running job, and the preview. */
import { mat4, vec3 } from 'gl-matrix';
import type { ComponentChildren } from 'preact';
import {
  formatMatrix,
  historyOf,
  layoutOf,
  placementOf,
  processingOf,
} from '../../../engine/index.ts';
import type { AlignOptions, Dataset, Vec3 } from '../../../engine/index.ts';
import type { Page } from '../../page.ts';
import { useViewer } from '../../ui/hooks.ts';
import { isModel, typeOf } from '../../ui/inspecting.ts';
import { unitOf } from '../../ui/numbers.ts';
import { runWithProgress } from '../../ui/run-with-progress.ts';
import { useValue } from '../../ui/value.ts';
import { stateOf } from './state.ts';
import type { AlignState, Mark } from './state.ts';

export function change(page: Page, changes: Partial<AlignState>): void {
  stateOf(page).set({ ...stateOf(page).get(), ...changes });
}

export interface Sides {
  /** The scans, which can move. */
  readonly scans: readonly Dataset[];
  /** The other scans and the models, which the moving scan can be aligned to. */
  readonly targets: readonly Dataset[];
  readonly moving: Dataset;
  readonly fixed?: Dataset;
}

/** What the user chose, while it is still there. By default, the second scan moves onto the first. */
export function sidesOf(page: Page): Sides {
  const chosen = stateOf(page).get();
  const layers = page.viewer.layers.filter(({ state }) => state !== 'failed');
  const scans = layers.filter((own) => typeOf(own) === 'points');
  const moving = scans.find((own) => own === chosen.moving) ?? scans[1] ?? scans[0];
  const targets = layers.filter((own) => own !== moving && (scans.includes(own) || isModel(own)));
  return {
    scans,
    targets,
    moving,
    fixed: targets.find((own) => own === chosen.fixed) ?? targets[0],
  };
}

export function useAlignState(page: Page): AlignState & Sides {
  useViewer(page.viewer, 'change');
  return { ...useValue(stateOf(page)), ...sidesOf(page) };
}

export const lengthText = ({ viewer }: Page, length: number): string =>
  `${Number(length.toPrecision(2))}${unitOf(processingOf(viewer).metresPerUnit)}`;

export function markAt({ viewer }: Page, position: Vec3, layer: Dataset): Mark {
  const ownFromScene = mat4.invert([], placementOf(viewer, layer).matrix)!;
  return { layer, position: vec3.transformMat4([], position, ownFromScene) as Vec3 };
}

/** Where a mark is now, in the scene's true coordinates. */
export const placeOf = ({ viewer }: Page, { layer, position }: Mark): Vec3 =>
  layer ? (vec3.transformMat4([], position, placementOf(viewer, layer).matrix) as Vec3) : position;

/** Ends the layouts that would go on showing the scans apart. */
export function showTogether(page: Page, layers: readonly Dataset[]): void {
  const layout = layoutOf(page.viewer);
  if (layout.mode === 'arranged' || layout.mode === 'split') layout.together();
  page.viewer.zoomTo(...layers);
}

/** Shows the figures of the move that has just been made, with the choice to keep it. */
export function preview(page: Page, layers: readonly Dataset[], figures: ComponentChildren): void {
  page.tool.set(undefined);
  showTogether(page, layers);
  change(page, { preview: { figures, step: historyOf(page.viewer).undoLabel } });
}

export function moveBy(
  page: Page,
  { moving, fixed }: Pick<Sides, 'moving' | 'fixed'>,
  matrix: readonly number[],
  figures: ComponentChildren,
): void {
  placementOf(page.viewer, moving).apply(matrix, { scale: stateOf(page).get().scale });
  change(page, { matrixText: formatMatrix(matrix) });
  preview(page, fixed ? [moving, fixed] : [moving], figures);
}

/** Runs `work` with a progress bar that can cancel it, and reports its failure. */
export const run = (page: Page, work: (options: AlignOptions) => unknown): Promise<void> =>
  runWithProgress(page.notices, (running) => change(page, { running }), work);
