/** A dataset's edits as the user sees them: a list whose end can be taken back. */
import type { EditStep } from '../../points/edits/edit-log.ts';
import type { SceneDataset } from '../../scene/scene-dataset.ts';
import type { Editor } from './editor.ts';

function labelOf(step: EditStep): string {
  if (step.kind === 'merge') return `Merge in ${step.name}`;
  if (step.kind === 'classify') return `Set class ${step.classification}`;
  return step.kind === 'move' ? 'Move points' : 'Delete points';
}

/** The first step of a split-off dataset brings in its points, so it cannot be taken back. */
const firstEditOf = ({ ownTrees }: SceneDataset): number => Number(ownTrees.length === 0);

export const labelsOf = (dataset: SceneDataset): string[] =>
  dataset.facts.edits.steps.slice(firstEditOf(dataset)).map(labelOf);

export function revertEdits(editor: Editor, dataset: SceneDataset, keep: number): void {
  if (!Number.isInteger(keep) || keep < 0) {
    throw new RangeError('The number of edits to keep must be a whole number, 0 or more.');
  }
  if (keep >= labelsOf(dataset).length) return;
  const steps = dataset.facts.edits.steps.slice(0, firstEditOf(dataset) + keep);
  editor.commit('Take back edits', new Map([[dataset, { steps }]]));
}
