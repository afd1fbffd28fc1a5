import { perViewer } from '../../core.ts';
import type { Viewer } from '../../viewer.ts';

export { beginStep } from './begin-step.ts';
export type { StepOptions } from './begin-step.ts';

/** The steps of every tool and edit, in one list. The viewer's `change` event covers it. */
export interface UndoHistory {
  /** What `undo` would take back; undefined if nothing. */
  readonly undoLabel: string | undefined;
  readonly redoLabel: string | undefined;
  undo(): void;
  redo(): void;
  /** Adds a step of your own, which has already been carried out. */
  record(step: { readonly label: string; undo(): void; redo(): void }): void;
}

export const historyOf: (viewer: Viewer) => UndoHistory = perViewer(({ scene }) => {
  scene.history.changed.on(() => scene.touch());
  return scene.history;
});
