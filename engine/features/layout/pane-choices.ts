/** Which layers each pane shows. */
import { diagonalOf, isEmpty, unionAll } from '../../base/box.ts';
import type { Box } from '../../base/box.ts';
import { SceneLayer } from '../../scene/scene-layer.ts';
import { areStacked } from './arrangement.ts';
import { footprintsOf } from './footprints.ts';
import type { Choice } from './layout-state.ts';
import type { PaneChoice } from './layout.ts';

/** One camera cannot frame two scans that differ more than this in size. */
const MAX_LINKED_RATIO = 4;

export function checked(choice: PaneChoice): Choice {
  if (choice === 'all') return choice;
  if (Array.isArray(choice) && choice.every((own) => own instanceof SceneLayer))
    return new Set(choice);
  throw new TypeError('A pane shows a list of datasets, or "all".');
}

export const includes = (choice: Choice, layer: SceneLayer): boolean =>
  choice === 'all' || choice.has(layer);

/** Whether one camera would serve all the panes. */
export function showOnePlace(choices: readonly Choice[], layers: readonly SceneLayer[]): boolean {
  const footprints = footprintsOf(layers);
  const boxOf = (choice: Choice): Box =>
    unionAll(footprints.filter(({ layer }) => includes(choice, layer)).map(({ box }) => box));
  const [first, ...others] = choices.map(boxOf).filter((box) => !isEmpty(box));
  return others.every((box) => {
    const ratio = diagonalOf(box) / diagonalOf(first);
    return areStacked(first, box) && Math.max(ratio, 1 / ratio) <= MAX_LINKED_RATIO;
  });
}

/** A scan that opens must show somewhere: in an empty pane, or else in the first. No choice is `all`. */
export function withArrivals(
  choices: readonly Choice[],
  layers: readonly SceneLayer[],
  arrivals: readonly SceneLayer[],
): Choice[] {
  const empty = choices.findIndex((choice) => !layers.some((own) => includes(choice, own)));
  const joined = choices[Math.max(0, empty)] as ReadonlySet<SceneLayer>;
  const wider = new Set([...joined, ...arrivals]);
  // The four views share one choice, and so all get it.
  return choices.map((own) => (own === joined ? wider : own));
}
