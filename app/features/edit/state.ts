/** What the editing tool, its card and its section share. */
import { editingOf } from '../../../engine/index.ts';
import type { EditJobOptions, Selection } from '../../../engine/index.ts';
import { perPage } from '../../page.ts';
import type { Page } from '../../page.ts';
import { runWithProgress } from '../../ui/run-with-progress.ts';
import type { Running } from '../../ui/run-with-progress.ts';
import { Value } from '../../ui/value.ts';

export const TOOL = 'select';

export type Gesture = 'brush' | 'box' | 'rectangle' | 'lasso' | 'move';

export type Job = Running & { readonly label: string };

/** What is drawn over the picture: the drag under way, or else the outline of the brush. */
interface Trace {
  readonly path: string;
  readonly kind: 'add' | 'subtract' | 'hover';
}

export const editStateOf = perPage(() => ({
  gesture: new Value<Gesture>('brush'),
  subtracting: new Value(false),
  brushPixels: new Value(24),
  /** How far a box reaches above and below its corners; 0 for every height. */
  boxReach: new Value(0),
  chosen: new Value<Selection | undefined>(undefined),
  job: new Value<Job | undefined>(undefined),
  trace: new Value<Trace | undefined>(undefined),
}));

export type EditState = ReturnType<typeof editStateOf>;

export function activeSelection(page: Page): Selection | undefined {
  const { selections } = editingOf(page.viewer);
  return selections.find((own) => own === editStateOf(page).chosen.get()) ?? selections.at(-1);
}

/** Only the active selection is highlighted, so that it is plain what an edit will take. */
export function choose(page: Page, selection: Selection): void {
  for (const other of editingOf(page.viewer).selections) {
    if (other !== selection && other.display === 'highlight') other.display = 'off';
  }
  if (selection.display === 'off') selection.display = 'highlight';
  editStateOf(page).chosen.set(selection);
}

export function newSelection(page: Page): Selection {
  const selection = editingOf(page.viewer).createSelection();
  choose(page, selection);
  return selection;
}

/** Tells the user why something could not be done. */
export const attempt = (page: Page, action: () => void): void => void page.notices.attempt(action);

/** Runs one long edit, with progress and a way to cancel. `work` returns what to say at the end. */
export function runJob(
  page: Page,
  label: string,
  work: (options: EditJobOptions) => Promise<string>,
): Promise<void> {
  const { job } = editStateOf(page);
  const show = (running?: Running): void => job.set(running && { ...running, label });
  return runWithProgress(page.notices, show, async (own) => page.notices.info(await work(own)));
}
