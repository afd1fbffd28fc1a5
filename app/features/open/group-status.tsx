import type { JSX } from 'preact';
import type { Dataset } from '../../../engine/index.ts';
import { ErrorLine } from '../../ui/error-line.tsx';
import { formatCount } from '../../ui/numbers.ts';
import type { DatasetGroup } from '../../ui/dataset-groups.ts';
import { isBusy } from '../../ui/dataset-states.ts';
import { messageOf } from './columns-prompt.ts';

const NAMED_FAILURES = 3;

const sum = (datasets: readonly Dataset[], value: (dataset: Dataset) => number): number =>
  datasets.reduce((total, dataset) => total + value(dataset), 0);

/** What a folder's row says under its name. Unfolded, its members tell their own troubles. */
export function GroupStatus({
  name,
  datasets,
  unfolded,
}: Omit<DatasetGroup, 'key'> & { unfolded: boolean }): JSX.Element {
  const troubled = datasets.filter(({ error }) => error);
  const usable = datasets.filter(({ state }) => state !== 'failed');
  const busy = usable.filter(isBusy).length;
  const warned = usable.filter(({ warnings }) => warnings.length > 0).length;
  const done = sum(usable, (own) => (isBusy(own) ? (own.progress?.fraction ?? 0) : 1));
  const scans =
    busy > 0 ? `${usable.length - busy} of ${usable.length} scans ready` : `${usable.length} scans`;

  return (
    <>
      {busy > 0 && <progress aria-label={`Loading ${name}`} value={done / usable.length} />}
      <p class="muted">
        {scans}, {formatCount(sum(usable, (own) => own.points))} points
      </p>
      {!unfolded && (
        <>
          {troubled.slice(0, NAMED_FAILURES).map(({ error }) => (
            <ErrorLine text={messageOf(error!)} />
          ))}
          {troubled.length > NAMED_FAILURES && (
            <p class="error">
              And {troubled.length - NAMED_FAILURES} more: select the folder to see them.
            </p>
          )}
          {warned > 0 && <p class="warning">{warned} with warnings</p>}
        </>
      )}
    </>
  );
}
