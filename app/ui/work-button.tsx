/** The button that starts a long job, and turns into its progress and its Cancel button. */
import type { JSX } from 'preact';
import { perPage } from '../page.ts';
import type { Page, PageProps } from '../page.ts';
import { useValue, Value } from './value.ts';

export interface JobListeners {
  readonly signal: AbortSignal;
  onProgress(fraction: number): void;
  onWarning(message: string): void;
}

/** Resolves with what to tell the user. */
export type Work = (listeners: JobListeners) => Promise<string | undefined>;

type Running = Readonly<Record<string, { percent: number; cancel(): void } | undefined>>;

/** By label. A job outlives the form that started it. */
const runningOf = perPage(() => new Value<Running>({}));

async function start(page: Page, label: string, work: Work): Promise<void> {
  const running = runningOf(page);
  const controller = new AbortController();
  const show = (state: Running[string]): void => running.set({ ...running.get(), [label]: state });
  const onProgress = (fraction: number): void =>
    show({ percent: Math.floor(100 * fraction), cancel: () => controller.abort() });
  const warnings: string[] = [];
  const onWarning = (message: string): void => void warnings.push(`Note: ${message}.`);
  onProgress(0);
  try {
    const outcome = await work({ signal: controller.signal, onProgress, onWarning });
    if (outcome) page.notices.info([outcome, ...warnings].join(' '));
  } catch (error) {
    page.notices.error(error);
  } finally {
    show(undefined);
  }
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
      {job && <progress aria-label={label} max={100} value={job.percent} />}
    </div>
  );
}
