import type { Notices } from './notices.tsx';

export interface Running {
  readonly fraction: number;
  cancel(): void;
}

/** Runs `work` and reports its failure. `show` gets its progress, and undefined at the end. */
export async function runWithProgress(
  notices: Notices,
  show: (running?: Running) => void,
  work: (options: { signal: AbortSignal; onProgress(fraction: number): void }) => unknown,
): Promise<void> {
  const controller = new AbortController();
  const onProgress = (fraction: number): void =>
    show({ fraction, cancel: () => controller.abort() });
  onProgress(0);
  await notices.attempt(() => work({ signal: controller.signal, onProgress }));
  show(undefined);
}
