/** The button that starts a long job, and turns into its progress and its Cancel button. */
import type { JSX } from 'preact';
import { perPage } from '../page.ts';
import type { Page, PageProps } from '../page.ts';
import { runWithProgress } from './run-with-progress.ts';
import type { Running } from './run-with-progress.ts';
import { useValue, Value } from './value.ts';

export interface JobListeners {
  readonly signal: AbortSignal;
  onProgress(fraction: number): void;
  onWarning(message: string): void;
}

/** Resolves with what to tell the user. */
export type Work = (listeners: JobListeners) => Promise<string | undefined>;

/** By label. A job outlives the form that started it. */
const runningOf = perPage(() => new Value<Readonly<Record<string, Running | undefined>>>({}));

function start(page: Page, label: string, work: Work): Promise<void> {
  const running = runningOf(page);
  const show = (state?: Running): void => running.set({ ...running.get(), [label]: state });
  const warnings: string[] = [];
  const onWarning = (message: string): void => void warnings.push(`Note: ${message}.`);
  return runWithProgress(page.notices, show, async (options) => {
    const outcome = await work({ ...options, onWarning });
    if (outcome) page.notices.info([outcome, ...warnings].join(' '));
  });
}

export function WorkButton({
  page,
  label,
  work,
  disabled,
}: PageProps & { label: string; work: Work; disabled?: boolean }): JSX.Element {
  const job = useValue(runningOf(page))[label];
  return (
    <div class="row">
      <button
        disabled={disabled && !job}
        onClick={() => (job ? job.cancel() : start(page, label, work))}
      >
        {job ? 'Cancel' : label}
      </button>
      {job && <progress aria-label={label} max={100} value={Math.floor(100 * job.fraction)} />}
    </div>
  );
}
