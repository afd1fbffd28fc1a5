/** What the editing tool, its card and its section share. */
import { editingOf } from '../../../engine/index.ts';
import type { EditJobOptions, Selection } from '../../../engine/index.ts';
import type { Page } from '../../page.ts';
import { Value } from '../../ui/value.ts';

export const TOOL = 'select';

export type Gesture = 'brush' | 'box' | 'rectangle' | 'lasso' | 'move';

export const gesture = new Value<Gesture>('brush');
export const subtracting = new Value(false);
export const brushPixels = new Value(24);
/** How far a box reaches above and below its corners; 0 for every height. */
export const boxReach = new Value(0);
export const chosen = new Value<Selection | undefined>(undefined);

export function activeSelection({ viewer }: Page): Selection | undefined {
  const { selections } = editingOf(viewer);
  return selections.find((own) => own === chosen.get()) ?? selections.at(-1);
}

/** Only the selection in hand is highlighted, so that it is plain what an edit will take. */
export function choose(page: Page, selection: Selection): void {
  for (const other of editingOf(page.viewer).selections) {
    if (other !== selection && other.display === 'highlight') other.display = 'off';
  }
  if (selection.display === 'off') selection.display = 'highlight';
  chosen.set(selection);
}

export function newSelection(page: Page): Selection {
  const selection = editingOf(page.viewer).createSelection();
  choose(page, selection);
  return selection;
}

/** Tells the user why something could not be done. */
export function attempt(page: Page, action: () => void): void {
  try {
    action();
  } catch (error) {
    page.notices.error(error);
  }
}

export interface Job {
  readonly label: string;
  readonly fraction: number;
  cancel(): void;
}

export const job = new Value<Job | undefined>(undefined);

/** Runs one long edit, with progress and a way to cancel. `work` returns what to say at the end. */
export async function runJob(
  page: Page,
  label: string,
  work: (options: EditJobOptions) => Promise<string>,
): Promise<void> {
  const controller = new AbortController();
  const onProgress = (fraction: number): void =>
    job.set({ label, fraction, cancel: () => controller.abort() });
  onProgress(0);
  try {
    page.notices.info(await work({ signal: controller.signal, onProgress }));
  } catch (error) {
    page.notices.error(error);
  }
  job.set(undefined);
}
