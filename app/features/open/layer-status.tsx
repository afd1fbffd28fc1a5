import type { JSX } from 'preact';
import type { Dataset } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { ErrorLine } from '../../ui/error-line.tsx';
import { formatCount, formatSeconds } from '../../ui/numbers.ts';
import { isBusy } from '../../ui/dataset-states.ts';
import { typeOf } from '../../ui/inspecting.ts';
import { onDemand } from '../../ui/on-demand.tsx';
import { ambiguousRows, columnsPromptOf, messageOf } from './columns-prompt.ts';

const Warnings = onDemand(() => import('./warnings.tsx'), 'Warnings');

function summaryOf({ state, points, progress, cached }: Dataset): string {
  if (state === 'ready' && progress) return `${formatCount(points)} points, copying to the library`;
  if (state === 'ready') return `${formatCount(points)} points${cached ? ', in the library' : ''}`;
  if (!progress) return points > 0 ? `About ${formatCount(points)} points, waiting` : 'Opening';
  const rate = `${formatCount(progress.pointsPerSecond)} points/s`;
  const left =
    progress.secondsLeft === undefined ? '' : `, ${formatSeconds(progress.secondsLeft)} left`;
  if (progress.unpacking) return `Unpacking${left}`;
  return `${state === 'reading' ? 'Reading' : 'Building'} ${rate}${left}`;
}

/** What a layer's row says under its name. */
export function LayerStatus({ page, dataset }: PageProps & { dataset: Dataset }): JSX.Element {
  const { name, state, error } = dataset;
  const counted = state !== 'failed' && typeOf(dataset) === 'points';
  const busy = isBusy(dataset) || dataset.progress !== undefined;
  return (
    <>
      {busy && <progress aria-label={`Loading ${name}`} value={dataset.progress?.fraction ?? 0} />}
      {counted && <p class="muted">{summaryOf(dataset)}</p>}
      {error && <ErrorLine text={messageOf(error)} />}
      {ambiguousRows(dataset) && (
        <button onClick={() => columnsPromptOf(page).asking.set(dataset)}>Assign columns…</button>
      )}
      {dataset.warnings.length > 0 && <Warnings page={page} dataset={dataset} />}
    </>
  );
}
