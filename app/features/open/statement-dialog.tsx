/** Lets the user state the coordinate system, the unit and the up axis of scans. */
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { statementOf } from '../../../engine/index.ts';
import type { Dataset, ScanStatement } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { Dialog } from '../../ui/dialog.tsx';
import { ErrorLine } from '../../ui/error-line.tsx';
import { Choice } from '../../ui/fields.tsx';
import { restate, UNITS } from './restate.ts';

const UP_AXES = [
  ['z', 'Z'],
  ['y', 'Y, as phones and 3D tools export'],
  ['x', 'X'],
] as const;

interface Props extends PageProps {
  datasets: readonly Dataset[];
}

export function StatementDialog({
  page,
  datasets,
  onClose,
}: Props & { onClose: () => void }): JSX.Element {
  const [statement, setStatement] = useState(() => statementOf(datasets[0]));
  const [problem, setProblem] = useState('');
  const change = (part: ScanStatement): void => setStatement((now) => ({ ...now, ...part }));

  function submit(event: Event): void {
    event.preventDefault();
    restate(page, datasets, () => statement).then(onClose, ({ message }: Error) =>
      setProblem(message),
    );
  }

  return (
    <Dialog title="System, unit and up axis" onClose={onClose}>
      <form class="stack" onSubmit={submit}>
        <p>
          State what {datasets.length === 1 ? datasets[0].name : `these ${datasets.length} files`}{' '}
          left out or got wrong. No file is changed.
        </p>
        <label class="stack">
          <span>Coordinate system: an EPSG code, WKT or a PROJ string</span>
          <input
            type="text"
            autofocus
            spellcheck={false}
            placeholder="As the file says, or such as EPSG:25832+7837"
            value={statement.crs ?? ''}
            onInput={(event) => change({ crs: event.currentTarget.value })}
          />
        </label>
        <Choice
          label="Unit"
          value={statement.unit ?? ''}
          options={UNITS}
          onChange={(unit) => change({ unit: unit || undefined })}
        />
        <Choice
          label="Up axis"
          value={statement.up ?? 'z'}
          options={UP_AXES}
          onChange={(up) => change({ up })}
        />
        <ErrorLine text={problem} />
        <div class="row">
          <button class="primary">Read again</button>
        </div>
      </form>
    </Dialog>
  );
}
