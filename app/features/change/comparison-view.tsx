import type { JSX } from 'preact';
import { exportPoints, formatElementTable, processingOf } from '../../../engine/index.ts';
import type { Dataset } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { download } from '../../ui/download.ts';
import { offerExport } from '../../ui/export-offer.ts';
import { ElementTable, Figures } from './figures.tsx';
import { FilteringHistogram } from './histogram.tsx';
import { showReport } from './report.tsx';
import './change.css';

const LISTED_ELEMENTS = 20;

const bringIntoView = (element: HTMLElement | null): void => element?.scrollIntoView();

export function ComparisonView({
  page,
  dataset,
  belowForm,
}: PageProps & { dataset: Dataset; belowForm?: boolean }): JSX.Element | null {
  const { viewer } = page;
  const comparison = processingOf(viewer).comparisonOf(dataset);
  if (!comparison) return null;
  const { elements } = comparison;
  const save = (): void =>
    offerExport(page, {
      label: 'Export the distances',
      name: 'distances',
      write: (output, settings) =>
        exportPoints(viewer, output, { ...settings, datasets: [dataset] }),
    });
  const saveTable = (): void =>
    download(new Blob([formatElementTable(elements!)], { type: 'text/csv' }), 'elements.csv');
  return (
    <div
      class="stack comparison"
      role="group"
      aria-label={dataset.name}
      ref={belowForm ? bringIntoView : undefined}
    >
      <p>{dataset.name}</p>
      {dataset.visible && <FilteringHistogram page={page} dataset={dataset} />}
      <Figures viewer={viewer} comparison={comparison} />
      <ElementTable viewer={viewer} comparison={comparison} most={LISTED_ELEMENTS} />
      <div class="row">
        <button class="primary" onClick={() => showReport(page, dataset, comparison)}>
          Report…
        </button>
        <button onClick={save}>Export…</button>
        {elements && <button onClick={saveTable}>Save the table</button>}
      </div>
    </div>
  );
}
