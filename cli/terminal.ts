/** Progress and warnings. They go to stderr, so that stdout holds only results. */

/** A file's name or content must not be able to break a line or steer the terminal. */
export const printable = (text: string): string => text.replace(/\p{Cc}+/gu, ' ');

export function warn(file: string, warning: string): void {
  process.stderr.write(`${printable(`stillpoint: warning: ${file}: ${warning}`)}\n`);
}

/** Runs `work` under a progress bar, which shows only on a terminal. */
export async function withProgress<T>(
  label: string,
  work: (report: (fraction: number) => void) => Promise<T>,
): Promise<T> {
  if (!process.stderr.isTTY) return work(() => {});
  const { SingleBar } = (await import('cli-progress')).default;
  const bar = new SingleBar({
    format: '{bar} {percentage}%  {eta_formatted} left  {label}',
    clearOnComplete: true,
    barsize: 24,
  });
  bar.start(1000, 0, { label: printable(label) });
  try {
    return await work((fraction) => bar.update(Math.floor(fraction * 1000)));
  } finally {
    bar.stop();
  }
}
