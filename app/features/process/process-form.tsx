import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { appearanceOf, editingOf, processingOf } from '../../../engine/index.ts';
import type { Dataset } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { chosenAmong, DatasetChoice } from '../../ui/dataset-choice.tsx';
import { Choice, NumberField } from '../../ui/fields.tsx';
import { unitOf } from '../../ui/numbers.ts';
import { JobButton } from './job.tsx';
import type { Job } from './job.tsx';
import { count, Preview } from './preview.tsx';
import type { PreviewRequest } from './preview.tsx';

const STEPS = {
  outliers: ['Remove outliers', 'Drops the points that are unusually far from their neighbours.'],
  thin: ['Thin', 'Keeps an even share of the points, no two closer than the spacing.'],
  smooth: ['Smooth', 'Moves each point onto the plane through its neighbours.'],
  normals: ['Estimate normals', 'Finds which way the surface faces at each point.'],
} as const;

type Step = keyof typeof STEPS;

const STEP_OPTIONS = Object.entries(STEPS).map(([step, [label]]) => [step as Step, label] as const);
const TESTS = [
  ['local', 'Its surroundings'],
  ['statistical', 'All other points'],
] as const;
const FACINGS = [
  ['up', 'Up, and walls inwards'],
  ['camera', 'The camera'],
] as const;

/** A round length that would keep about a quarter of a scan that covered its ground evenly. */
function suggestedSpacing({ bounds: { min, max }, points }: Dataset): number {
  const [, width, length] = [0, 1, 2].map((axis) => max[axis] - min[axis]).sort((a, b) => a - b);
  const spacing = Number((2 * Math.sqrt((width * length) / points)).toPrecision(1));
  return spacing > 0 && spacing < Infinity ? spacing : 0.1;
}

export function ProcessForm({ page, datasets }: PageProps & { datasets: Dataset[] }): JSX.Element {
  const { viewer } = page;
  const processing = processingOf(viewer);
  const [chosen, setChosen] = useState<Dataset>();
  const [step, setStep] = useState<Step>('outliers');
  const [counts, setCounts] = useState({
    local: 16,
    statistical: 8,
    thin: 0,
    smooth: 16,
    normals: 16,
  });
  const [test, setTest] = useState<(typeof TESTS)[number][0]>('local');
  const [ratio, setRatio] = useState(2.5);
  const [sigmas, setSigmas] = useState(2);
  const [typedSpacing, setSpacing] = useState<number>();
  const [facing, setFacing] = useState<(typeof FACINGS)[number][0]>('up');
  const dataset = chosenAmong(datasets, chosen);
  const spacing = typedSpacing ?? suggestedSpacing(dataset);
  const counted = step === 'outliers' ? test : step;
  const neighbours = counts[counted];
  const outlierTest = test === 'local' ? { neighbours, ratio } : { neighbours, sigmas };
  const unit = unitOf(processing.metresPerUnit);

  const runs: Record<Step, Job['run']> = {
    outliers: (options) => processing.removeOutliers(dataset, { ...options, ...outlierTest }),
    thin: (options) => processing.thin(dataset, { ...options, spacing }),
    smooth: (options) => processing.smooth(dataset, { ...options, neighbours }),
    async normals(options) {
      const towards = facing === 'camera' ? viewer.camera.position : undefined;
      const result = await processing.estimateNormals(dataset, { ...options, neighbours, towards });
      appearanceOf(viewer).setStyle(result, { colourBy: 'normal' });
      return result;
    },
  };
  const [label, explanation] = STEPS[step];
  const outcome = ({ points }: Dataset): string =>
    `The new scan has ${count(points)} of ${count(dataset.points)} points.`;
  const job = { label, originals: [dataset], run: runs[step], outcome };
  const previews: Partial<Record<Step, PreviewRequest['run']>> = {
    outliers: (options) => processing.previewOutliers(dataset, { ...options, ...outlierTest }),
    thin: (options) => processing.previewThinning(dataset, { ...options, spacing }),
  };
  const preview = previews[step];
  const previewKey = JSON.stringify([
    [viewer.datasets.indexOf(dataset), dataset.name, dataset.bounds],
    [editingOf(viewer).editsOf(dataset), appearanceOf(viewer).styleOf(dataset).filters],
    step === 'thin' ? spacing : outlierTest,
  ]);

  return (
    <>
      <DatasetChoice label="Scan" among={datasets} value={dataset} onChange={setChosen} />
      <Choice label="Step" value={step} options={STEP_OPTIONS} onChange={setStep} />
      <p class="muted">{explanation} The result is a new scan.</p>
      {step === 'thin' ? (
        <NumberField
          key="spacing"
          label={unit ? `Spacing in${unit}` : 'Spacing'}
          min={1e-9}
          value={spacing}
          onChange={setSpacing}
        />
      ) : (
        <NumberField
          label="Neighbours"
          min={3}
          max={100}
          step={1}
          value={neighbours}
          onChange={(own) => setCounts({ ...counts, [counted]: own })}
        />
      )}
      {step === 'outliers' && (
        <Choice label="Judge a point by" value={test} options={TESTS} onChange={setTest} />
      )}
      {counted === 'local' && (
        <NumberField label="Times as far away" min={1} value={ratio} onChange={setRatio} />
      )}
      {counted === 'statistical' && (
        <NumberField label="Standard deviations" min={0} value={sigmas} onChange={setSigmas} />
      )}
      {step === 'normals' && (
        <Choice label="Facing" value={facing} options={FACINGS} onChange={setFacing} />
      )}
      {preview ? (
        <Preview key={previewKey} page={page} request={{ dataset, run: preview }}>
          {(ready) => <JobButton page={page} job={job} disabled={!ready} />}
        </Preview>
      ) : (
        <JobButton page={page} job={job} />
      )}
    </>
  );
}
