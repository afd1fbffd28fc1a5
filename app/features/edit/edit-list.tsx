/** The edits of each dataset: taking them back, applying them, and merging another scan in. */
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { editingOf } from '../../../engine/index.ts';
import type { Dataset } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { DatasetChoice } from '../../ui/dataset-choice.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { useViewer } from '../../ui/hooks.ts';
import { useValue } from '../../ui/value.ts';
import { editStateOf, runJob } from './state.ts';
import './edit.css';

const LISTED_EDITS = 5;

function DatasetEdits({ page, dataset }: PageProps & { dataset: Dataset }): JSX.Element {
  const editing = editingOf(page.viewer);
  const edits = editing.editsOf(dataset);
  const [asking, setAsking] = useState(false);
  const busy = useValue(editStateOf(page).job) !== undefined;
  function apply(): void {
    setAsking(false);
    void runJob(page, `Applying the edits of ${dataset.name}`, async (options) => {
      await editing.apply(dataset, options);
      return `The edits of ${dataset.name} have been applied.`;
    });
  }
  return (
    <div class="stack edit-log">
      <strong>{dataset.name}</strong>
      <ol start={Math.max(1, edits.length - LISTED_EDITS + 1)}>
        {edits.slice(-LISTED_EDITS).map((label) => (
          <li>{label}</li>
        ))}
      </ol>
      <div class="row wrap">
        <button onClick={() => editing.revert(dataset, edits.length - 1)}>Take back last</button>
        <button onClick={() => editing.revert(dataset)}>Discard all</button>
        <button disabled={busy} onClick={() => setAsking(true)}>
          Apply edits…
        </button>
      </div>
      {asking && (
        <Dialog title="Apply edits" onClose={() => setAsking(false)}>
          <p>
            This builds {dataset.name} again as you see it now, with{' '}
            {edits.length === 1 ? 'its one edit' : `its ${edits.length} edits`}. That cannot be
            undone. The original file is not changed.
          </p>
          <button class="primary" onClick={apply}>
            Apply
          </button>
        </Dialog>
      )}
    </div>
  );
}

function Merging({ page, datasets }: PageProps & { datasets: readonly Dataset[] }): JSX.Element {
  const [pickedSource, setSource] = useState<Dataset>();
  const [pickedTarget, setTarget] = useState<Dataset>();
  const busy = useValue(editStateOf(page).job) !== undefined;
  const source = datasets.find((own) => own === pickedSource) ?? datasets[1];
  const target = datasets.find((own) => own === pickedTarget) ?? datasets[0];
  const merge = (): Promise<void> =>
    runJob(page, `Merging ${source.name}`, async (options) => {
      await editingOf(page.viewer).merge(target, source, options);
      return `${target.name} now has the points of ${source.name}, which has been hidden.`;
    });
  return (
    <div class="stack">
      <DatasetChoice label="Merge" among={datasets} value={source} onChange={setSource} />
      <DatasetChoice label="into" among={datasets} value={target} onChange={setTarget} />
      <button disabled={busy || source === target} onClick={merge}>
        Merge
      </button>
    </div>
  );
}

export function EditList({ page }: PageProps): JSX.Element {
  useViewer(page.viewer, 'change');
  const ready = page.viewer.datasets.filter(({ state }) => state === 'ready');
  const edited = ready.filter((dataset) => editingOf(page.viewer).editsOf(dataset).length > 0);
  return (
    <>
      {edited.length === 0 && <p class="muted">No edits. They never change your files.</p>}
      {edited.map((dataset) => (
        <DatasetEdits key={dataset} page={page} dataset={dataset} />
      ))}
      {ready.length > 1 && <Merging page={page} datasets={ready} />}
    </>
  );
}
