import { Emitter } from './emitter.ts';

export interface Step {
  /** Such as "Delete selection". */
  readonly label: string;
  undo(): void;
  redo(): void;
}

const MAX_STEPS = 1000;

/** One list of undoable steps for every tool. */
export class History {
  readonly changed = new Emitter();
  #done: Step[] = [];
  #undone: Step[] = [];

  get undoLabel(): string | undefined {
    return this.#done.at(-1)?.label;
  }

  get redoLabel(): string | undefined {
    return this.#undone.at(-1)?.label;
  }

  /** Records a step that has already been carried out. */
  record(step: Step): void {
    this.#done = [...this.#done.slice(1 - MAX_STEPS), step];
    this.#undone = [];
    this.changed.emit();
  }

  undo(): void {
    this.#move(this.#done, this.#undone, 'undo');
  }

  redo(): void {
    this.#move(this.#undone, this.#done, 'redo');
  }

  /** Drops the steps that can no longer be undone or redone, such as those of a removed dataset. */
  forget(test: (step: Step) => boolean): void {
    this.#done = this.#done.filter((step) => !test(step));
    this.#undone = this.#undone.filter((step) => !test(step));
    this.changed.emit();
  }

  #move(from: Step[], to: Step[], action: 'undo' | 'redo'): void {
    const step = from.pop();
    if (!step) return;
    step[action]();
    to.push(step);
    this.changed.emit();
  }
}
