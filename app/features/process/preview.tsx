/** Counts and marks the points that a step would remove, before it can be started. */
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Dataset, ProcessOptions, RemovalPreview } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { useSignal } from '../../ui/hooks.ts';
import { previewedPointsOf } from './state.ts';

export interface PreviewRequest {
  readonly dataset: Dataset;
  run(options: ProcessOptions): Promise<RemovalPreview>;
}

interface Progress {
  readonly fraction?: number;
  readonly result?: RemovalPreview;
  readonly problem?: string;
}

/** A larger scan is previewed only when the user asks, as that takes a while. */
const AUTOMATIC_POINTS = 3_000_000;

export const count = (points: number): string => points.toLocaleString('en');

function describe({ kept, removed, sample }: RemovalPreview): string {
  const all = kept + removed;
  if (removed === 0) return `None of the ${count(all)} points would go.`;
  const percent = Number(((100 * removed) / all).toPrecision(3));
  const marked = sample.length < removed ? 'A sample of them is red.' : 'They are marked in red.';
  return `${count(removed)} of ${count(all)} points would go (${percent}%). ${marked}`;
}

/** Give it a new `key` with each new request. `children` learn whether the count is there. */
export function Preview({
  page,
  request: { dataset, run },
  children,
}: PageProps & { request: PreviewRequest; children(counted: boolean): JSX.Element }): JSX.Element {
  const [wanted, setWanted] = useState(dataset.points <= AUTOMATIC_POINTS);
  const [{ fraction = 0, result, problem }, setProgress] = useState<Progress>({});
  function countPoints(signal: AbortSignal): void {
    if (!wanted) return;
    const report = (progress: Progress): void => void (signal.aborted || setProgress(progress));
    report({});
    run({ signal, onProgress: (fraction) => report({ fraction }) }).then(
      (result) => report({ result }),
      (error: Error) => report({ problem: error.message }),
    );
  }
  useSignal(countPoints, [wanted]);
  useEffect(() => {
    previewedPointsOf(page).set(result && { dataset, positions: result.sample });
    return () => previewedPointsOf(page).set(undefined);
  }, [result]);

  return (
    <>
      {!wanted && <button onClick={() => setWanted(true)}>Preview</button>}
      {wanted && !result && !problem && (
        <div class="row">
          <progress aria-label="Counting the points that would go" value={fraction} />
          <button onClick={() => setWanted(false)}>Stop counting</button>
        </div>
      )}
      <p class={problem ? 'error' : ''} aria-live="polite">
        {problem ?? (result && describe(result))}
      </p>
      {children(result !== undefined)}
    </>
  );
}
