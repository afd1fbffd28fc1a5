/** The one job that the page runs at a time. It outlives the section that started it. */
import type { JSX } from 'preact';
import { beginStep } from '../../../engine/index.ts';
import type { Dataset, ProcessOptions } from '../../../engine/index.ts';
import { perPage } from '../../page.ts';
import type { Page, PageProps } from '../../page.ts';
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

const runningOf = perPage(
  () => new Value<{ label: string; percent: number; cancel(): void } | undefined>(undefined),
);

async function start(page: Page, { label, originals, run, outcome }: Job): Promise<void> {
  const [{ notices }, running] = [page, runningOf(page)];
  const controller = new AbortController();
  const show = (fraction: number): void =>
    running.set({ label, percent: Math.floor(100 * fraction), cancel: () => controller.abort() });
  show(0);
  try {
    const result = await run({ signal: controller.signal, onProgress: show });
    const endStep = beginStep(page.viewer);
    for (const original of originals) original.visible = false;
    endStep({ label, added: [result] });
    const hidden = originals.length > 1 ? 'The originals are' : 'The original is';
    notices.info(`${outcome(result)} ${hidden} unchanged, and hidden for now.`);
  } catch (error) {
    notices.error(error);
  } finally {
    running.set(undefined);
  }
}

/** Starts a job, and turns into its Cancel button. */
export function JobButton({
  page,
  job,
  disabled,
}: PageProps & { job: Job; disabled?: boolean }): JSX.Element {
  const current = useValue(runningOf(page));
  return (
    <div class="row">
      <button
        class={current ? '' : 'primary'}
        disabled={disabled && !current}
        onClick={() => (current ? current.cancel() : start(page, job))}
      >
        {current ? 'Cancel' : job.label}
      </button>
      {current && <progress aria-label={current.label} max={100} value={current.percent} />}
    </div>
  );
}
