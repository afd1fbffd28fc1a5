import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { clipsOf, exportPoints } from '../../../engine/index.ts';
import type { ExportFormat, ExportSettings } from '../../../engine/index.ts';
import type { Page, PageProps } from '../../page.ts';
import { Dialog } from '../../ui/dialog.tsx';
import { ErrorLine } from '../../ui/error-line.tsx';
import { offeredOf } from '../../ui/export-offer.ts';
import type { ExportOffer } from '../../ui/export-offer.ts';
import { Choice, Toggle } from '../../ui/fields.tsx';
import { formatBytes } from '../../ui/numbers.ts';
import { useJob } from '../../ui/run-with-progress.ts';
import { saveAs } from './save-as.ts';

const FORMATS = [
  ['las', 'LAS 1.4, with the coordinate system'],
  ['laz', 'LAZ: compressed LAS'],
  ['copc.laz', 'COPC: LAZ that streams from a server'],
  ['e57', 'E57, with stations'],
  ['ply', 'PLY'],
  ['csv', 'CSV'],
] as const;

interface Outcome {
  readonly summary?: string;
  readonly warnings?: readonly string[];
  readonly error?: string;
}

async function save(offer: ExportOffer, settings: Required<ExportSettings>): Promise<Outcome> {
  let warnings: Outcome['warnings'];
  const summary = await saveAs(`${offer.name}.${settings.format}`, async (output) => {
    const { points, bytes, ...rest } = await offer.write(output, settings);
    if (points === 0) throw new Error('No point is left to export, so no file was saved.');
    settings.signal.throwIfAborted();
    warnings = rest.warnings;
    return `${points.toLocaleString('en')} points, ${formatBytes(bytes)}`;
  });
  return { summary, warnings };
}

function failure({ name, message }: Error): Outcome {
  if (name === 'AbortError') return { summary: 'Cancelled. No file was saved.' };
  if (name !== 'QuotaExceededError') return { error: message };
  return { error: 'There is no room for the file. Free some disk space, or export less.' };
}

export function ExportDialog(props: {
  page: Page;
  offer: ExportOffer;
  children?: ComponentChildren;
}): JSX.Element {
  const [format, setFormat] = useState<ExportFormat>('las');
  const [job, run] = useJob(props.page.notices);
  const [outcome, setOutcome] = useState<Outcome>({});
  const onWarning = (warning: string): void =>
    setOutcome(({ warnings = [] }) => ({ warnings: [...warnings, warning] }));

  const start = (): Promise<void> =>
    run(async (options) => {
      setOutcome({});
      setOutcome(await save(props.offer, { ...options, format, onWarning }).catch(failure));
    });

  return (
    <Dialog title={props.offer.label} onClose={() => offeredOf(props.page).set(undefined)}>
      <fieldset class="stack bare" disabled={Boolean(job)}>
        {props.children}
        <Choice label="Format" value={format} options={FORMATS} onChange={setFormat} />
      </fieldset>
      <div class="row">
        <button class={job ? '' : 'primary'} onClick={job?.cancel ?? start}>
          {job ? 'Cancel' : 'Save…'}
        </button>
        {job && <progress aria-label="Export" value={job.fraction} />}
      </div>
      <p role="status">{outcome.summary}</p>
      {outcome.warnings?.map((warning) => (
        <p class="warning">{warning}.</p>
      ))}
      <ErrorLine text={outcome.error} />
    </Dialog>
  );
}

export function SceneExportDialog({ page }: PageProps): JSX.Element {
  const { viewer } = page;
  const [chosen, setChosen] = useState('visible');
  const [clips, setClips] = useState(true);
  const [filters, setFilters] = useState(true);
  const [toCrs, setToCrs] = useState('');
  const usable = viewer.datasets.filter(({ state }) => state !== 'failed');
  const datasets = usable.filter((own, index) =>
    chosen === 'visible' ? own.visible : chosen === `${index}`,
  );
  const cuts = clipsOf(viewer).list.some(({ mode }) => mode === 'inside' || mode === 'outside');
  const stem =
    datasets.length === 1 ? datasets[0].name.replace(/^.*\/|(\.copc)?\.\w+$/g, '') : 'scans';
  const offer: ExportOffer = {
    label: 'Export points',
    name: `${stem}-${cuts && clips ? 'clip' : 'export'}`,
    write: (output, settings) =>
      exportPoints(viewer, output, {
        ...settings,
        datasets,
        clips,
        filters,
        toCrs: toCrs.trim() || undefined,
      }),
  };
  const names = usable.map(({ name }, index) => [`${index}`, name] as const);
  return (
    <ExportDialog page={page} offer={offer}>
      <Choice
        label="Scans"
        value={chosen}
        options={[['visible', 'All that are visible'], ...names]}
        onChange={setChosen}
      />
      {cuts && <Toggle label="Leave out what the clips remove" value={clips} onChange={setClips} />}
      <Toggle label="Leave out what filters hide" value={filters} onChange={setFilters} />
      <label class="field">
        <span>Convert to</span>
        <input
          type="text"
          placeholder="Optional, as in EPSG:25832"
          value={toCrs}
          onInput={(event) => setToCrs(event.currentTarget.value)}
        />
      </label>
    </ExportDialog>
  );
}
