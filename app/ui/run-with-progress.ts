import { useEffect, useRef, useState } from 'preact/hooks';
import type { Notices } from './notices.tsx';

export interface Running {
  readonly fraction: number;
  cancel(): void;
}

type Work = (options: { signal: AbortSignal; onProgress(fraction: number): void }) => unknown;

/** Runs `work` and reports its failure. `show` gets its progress, and undefined at the end. */
export async function runWithProgress(
  notices: Notices,
  show: (running?: Running) => void,
  work: Work,
): Promise<void> {
  const controller = new AbortController();
  let ended = false;
  const onProgress = (fraction: number): void =>
    void (ended || show({ fraction, cancel: () => controller.abort() }));
  onProgress(0);
  await notices.attempt(() => work({ signal: controller.signal, onProgress }));
  ended = true;
  show(undefined);
}

/** The same for a component, whose work is cancelled when it goes. */
export function useJob(notices: Notices): [Running | undefined, (work: Work) => Promise<void>] {
  const [running, setRunning] = useState<Running>();
  const latest = useRef<Running>();
  useEffect(() => () => latest.current?.cancel(), []);
  return [
    running,
    (work) => runWithProgress(notices, (own) => setRunning((latest.current = own)), work),
  ];
}
