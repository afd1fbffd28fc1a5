import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { describeCrs } from '../../engine/index.ts';
import type { Dataset } from '../../engine/index.ts';
import { FEATURES } from '../features.ts';
import type { PageProps } from '../page.ts';
import { CLOSE_ICON, IconButton } from '../ui/icon-button.tsx';
import { formatCount, formatSeconds } from '../ui/numbers.ts';

const TARGET = 'M12 3v4M12 17v4M3 12h4M17 12h4M12 7a5 5 0 1 0 .01 0';

function summaryOf({ state, points, progress, cached }: Dataset): string {
  if (state === 'ready') return `${formatCount(points)} points${cached ? ', kept offline' : ''}`;
  if (!progress) return points > 0 ? `About ${formatCount(points)} points, waiting` : 'Opening';
  const rate = `${formatCount(progress.pointsPerSecond)} points/s`;
  const left =
    progress.secondsLeft === undefined ? '' : `, ${formatSeconds(progress.secondsLeft)} left`;
  return `${state === 'reading' ? 'Reading' : 'Building'} ${rate}${left}`;
}

export function DatasetItem({ page, dataset }: PageProps & { dataset: Dataset }): JSX.Element {
  const [unfolded, setUnfolded] = useState(false);
  const { name, state, error, warnings } = dataset;
  const failed = state === 'failed';
  const busy = !failed && state !== 'ready';
  return (
    <li>
      <div class="row">
        <input
          type="checkbox"
          aria-label={`Show ${name}`}
          checked={dataset.visible && !failed}
          disabled={failed}
          onChange={(event) => (dataset.visible = event.currentTarget.checked)}
        />
        <button
          class="name"
          title={name}
          disabled={failed}
          aria-expanded={unfolded}
          onClick={() => setUnfolded(!unfolded)}
        >
          {name}
        </button>
        <IconButton
          label={`Zoom to ${name}`}
          path={TARGET}
          disabled={failed}
          onClick={() => page.viewer.zoomTo(dataset)}
        />
        <IconButton
          label={`${busy ? 'Cancel' : 'Remove'} ${name}`}
          path={CLOSE_ICON}
          onClick={() => page.viewer.remove(dataset)}
        />
      </div>
      {busy && <progress aria-label={`Loading ${name}`} value={dataset.progress?.fraction ?? 0} />}
      {!failed && <p class="muted">{summaryOf(dataset)}</p>}
      {error && <p class="error">{error.message}</p>}
      {warnings.map((warning) => (
        <p class="warning">{warning}</p>
      ))}
      {unfolded && !failed && (
        <div class="stack">
          <p class="muted">{describeCrs(dataset.crs)}</p>
          {FEATURES.map(
            ({ DatasetDetails }) =>
              DatasetDetails && <DatasetDetails page={page} dataset={dataset} />,
          )}
        </div>
      )}
    </li>
  );
}
