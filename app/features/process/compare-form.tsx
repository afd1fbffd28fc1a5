import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { processingOf } from '../../../engine/index.ts';
import type { CompareSettings, Dataset } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { chosenAmong, DatasetChoice } from '../../ui/dataset-choice.tsx';
import { isModel } from '../../ui/inspecting.ts';
import { UnmeasuredToggle } from '../../ui/unmeasured-toggle.tsx';
import { ComparisonView } from '../change/api.ts';
import { CompareFields } from './compare-fields.tsx';
import { JobButton } from './job.tsx';
import type { Job } from './job.tsx';

function Pair({
  page,
  datasets,
  models,
}: PageProps & Record<'datasets' | 'models', Dataset[]>): JSX.Element {
  const [chosen, setChosen] = useState<{ from?: Dataset; to?: Dataset }>({});
  const [given, setSettings] = useState<CompareSettings>({});
  const from = chosenAmong(datasets, chosen.from);
  const others = [...models, ...datasets.filter((own) => own !== from)];
  const to = chosenAmong(others, chosen.to);
  const { tolerance, ...betweenScans } = given;
  const settings: CompareSettings = isModel(to)
    ? { method: 'faces', tolerance, maxDistance: given.maxDistance }
    : { ...betweenScans, method: given.method === 'm3c2' ? 'm3c2' : 'nearest' };
  const job: Job = {
    label: 'Compare',
    originals: [from, to],
    run(options) {
      // Hiding the two would otherwise change what is chosen.
      setChosen({ from, to });
      return processingOf(page.viewer).compare(from, to, { ...settings, ...options });
    },
    outcome: () => 'The new scan is coloured by distance.',
  };
  return (
    <>
      <DatasetChoice
        label="From"
        among={datasets}
        value={from}
        onChange={(own) => setChosen({ ...chosen, from: own })}
      />
      <DatasetChoice
        label="To"
        among={others}
        value={to}
        onChange={(own) => setChosen({ ...chosen, to: own })}
      />
      <CompareFields page={page} settings={settings} onChange={setSettings} />
      <UnmeasuredToggle page={page} datasets={isModel(to) ? [from] : [from, to]} />
      <JobButton page={page} job={job} />
    </>
  );
}

export function CompareForm({ page, datasets }: PageProps & { datasets: Dataset[] }): JSX.Element {
  const models = page.viewer.layers.filter((own) => isModel(own) && own.state !== 'failed');
  const results = datasets.filter((own) => processingOf(page.viewer).comparisonOf(own));
  return (
    <>
      {datasets.length + models.length > 1 ? (
        <Pair page={page} datasets={datasets} models={models} />
      ) : (
        <p class="muted">Open a second scan of the same place, or a model, to see what changed.</p>
      )}
      {results.map((dataset) => (
        <ComparisonView key={dataset} page={page} dataset={dataset} belowForm />
      ))}
    </>
  );
}
