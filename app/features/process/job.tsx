/** The one job that the page runs at a time. It outlives the section that started it. */
import type { JSX } from 'preact';
import { beginStep } from '../../../engine/index.ts';
import type { Dataset, ProcessOptions } from '../../../engine/index.ts';
import { perPage } from '../../page.ts';
import type { Page, PageProps } from '../../page.ts';
import { runWithProgress } from '../../ui/run-with-progress.ts';
import type { Running } from '../../ui/run-with-progress.ts';
import { useValue, Value } from '../../ui/value.ts';

export interface Job {
  /** The text of its button. */
  readonly label: string;
  /** These are hidden at the end, as they would cover the result. */
  readonly originals: readonly Dataset[];
  run(options: ProcessOptions): Promise<Dataset>;
  /** What to tell the user about the result. */
  outcome(result: Dataset): string;
}

const runningOf = perPage(() => new Value<(Running & { label: string }) | undefined>(undefined));

function start(page: Page, { label, originals, run, outcome }: Job): Promise<void> {
  const { notices } = page;
  const show = (running?: Running): void => runningOf(page).set(running && { ...running, label });
  return runWithProgress(notices, show, async (options) => {
    const result = await run(options);
    const endStep = beginStep(page.viewer);
    for (const original of originals) original.visible = false;
    endStep({ label, added: [result] });
    const hidden = originals.length > 1 ? 'The originals are' : 'The original is';
    notices.info(`${outcome(result)} ${hidden} unchanged, and hidden for now.`);
  });
}

/** Starts a job, and turns into its Cancel button. */
export function JobButton({
  page,
  job,
  disabled,
}: PageProps & { job: Job; disabled?: boolean }): JSX.Element {
  const current = useValue(runningOf(page));
  const percent = Math.floor(100 * (current?.fraction ?? 0));
  return (
    <div class="row">
      <button
        class={current ? '' : 'primary'}
        disabled={disabled && !current}
        onClick={() => (current ? current.cancel() : start(page, job))}
      >
        {current ? 'Cancel' : job.label}
      </button>
      {current && <progress aria-label={current.label} max={100} value={percent} />}
    </div>
  );
}
