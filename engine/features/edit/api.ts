/** Selections and edits. See `docs/editing.md`. */
import { perViewer } from '../../core.ts';
import type { Viewer } from '../../viewer.ts';
import { applyEdits } from './apply-edits.ts';
import { labelsOf, revertEdits } from './edit-list.ts';
import type { Editing } from './editing.ts';
import { Editor } from './editor.ts';
import { mergeInto } from './merging.ts';
import { Selections } from './selections.ts';

export type * from './editing.ts';

export const editingOf: (viewer: Viewer) => Editing = perViewer((core): Editing => {
  const editor = new Editor(core);
  const selections = new Selections(editor);
  return {
    get selections() {
      return [...selections.list];
    },
    createSelection: (name) => selections.create(name),
    editsOf: (dataset) => labelsOf(core.scene.own(dataset)),
    revert: (dataset, keep = 0) => revertEdits(editor, core.scene.own(dataset), keep),
    merge: async (target, source, options = {}) =>
      mergeInto(editor, editor.editable(target), editor.editable(source), options),
    async apply(dataset, options = {}) {
      await applyEdits(editor, editor.editable(dataset), options);
      selections.dropMoved(core.scene.own(dataset));
    },
    settled: () => editor.settled(),
  };
});
