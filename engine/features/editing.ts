/** Selections and edits. See `docs/editing.md`. */
import { perViewer } from '../core.ts';
import type { Viewer } from '../viewer.ts';
import { applyEdits } from './editing/apply-edits.ts';
import type { Editing } from './editing/editing.ts';
import { Editor } from './editing/editor.ts';
import { mergeInto } from './editing/merging.ts';
import { Selections } from './editing/selections.ts';
import { labelsOf, revertEdits } from './editing/step-list.ts';

export type {
  Editing,
  EditJobOptions,
  Selection,
  SelectionDisplay,
  SelectionMove,
  SelectionShape,
} from './editing/editing.ts';

export const editingOf: (viewer: Viewer) => Editing = perViewer((core): Editing => {
  const editor = new Editor(core);
  const selections = new Selections(editor);
  return {
    get selections() {
      return [...selections.list];
    },
    createSelection: (name) => selections.create(name),
    editsOf: (dataset) => labelsOf(editor.own(dataset)),
    revert: (dataset, keep = 0) => revertEdits(editor, editor.own(dataset), keep),
    merge: async (target, source, options = {}) =>
      mergeInto(editor, editor.editable(target), editor.editable(source), options),
    async apply(dataset, options = {}) {
      await applyEdits(editor, editor.editable(dataset), options);
      selections.dropMoved(editor.own(dataset));
    },
    settled: () => editor.settled(),
  };
});
