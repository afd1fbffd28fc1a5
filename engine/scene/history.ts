import { Emitter } from '../base/emitter.ts';

export interface UndoStep {
  /** Such as "Delete selection". */
  readonly label: string;
  undo(): void;
  redo(): void;
  /** True while undoing it would lose work. It is given the steps that could be redone. */
  isBlocked?(undone: readonly UndoStep[]): boolean;
  /** True if it leaves the history when that step is recorded. */
  isEndedBy?(later: UndoStep): boolean;
}

const MAX_STEPS = 1000;

/** One list of undoable steps for every tool. */
export class History {
  readonly changed = new Emitter();
  #done: UndoStep[] = [];
  #undone: UndoStep[] = [];
  #moving = false;
  #moves = 0;

  /** How many steps have been recorded, undone or redone. */
  get moves(): number {
    return this.#moves;
  }

  /** Whether a step is being undone or redone, so that what it does is no new step. */
  get moving(): boolean {
    return this.#moving;
  }

  get undoLabel(): string | undefined {
    const step = this.#done.at(-1);
    return step?.isBlocked?.(this.#undone) ? undefined : step?.label;
  }

  get redoLabel(): string | undefined {
    return this.#undone.at(-1)?.label;
  }

  /** Records a step that has already been carried out. */
  record(step: UndoStep): void {
    this.#done = [...this.#done.filter((own) => !own.isEndedBy?.(step)), step].slice(-MAX_STEPS);
    this.#undone = [];
    this.#moves++;
    this.changed.emit();
  }

  undo(): void {
    if (this.undoLabel !== undefined) this.#move('undo');
  }

  redo(): void {
    this.#move('redo');
  }

  /** Drops the steps that can no longer be undone or redone, such as those of a removed dataset. */
  forget(test: (step: UndoStep) => boolean): void {
    this.#done = this.#done.filter((step) => !test(step));
    this.#undone = this.#undone.filter((step) => !test(step));
    this.changed.emit();
  }

  #move(action: 'undo' | 'redo'): void {
    const step = (action === 'undo' ? this.#done : this.#undone).pop();
    if (!step) return;
    this.#moving = true;
    this.#moves++;
    try {
      step[action]();
    } finally {
      this.#moving = false;
    }
    // The step may have called `forget`, which replaces both lists.
    (action === 'undo' ? this.#undone : this.#done).push(step);
    this.changed.emit();
  }
}
