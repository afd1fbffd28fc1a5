/** A dataset's warnings, with the buttons that cure them. */
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { reopenWithColumns, statementOf, suggestionsOf } from '../../../engine/index.ts';
import type { Dataset, ScanStatement } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { frameOnArrival } from '../../ui/bring-into-view.ts';
import { onDemand } from '../../ui/on-demand.tsx';
import { restate, UNITS } from './restate.ts';

const StatementDialog = onDemand(() => import('./statement-dialog.tsx'), 'StatementDialog');

/** The columns that a warning offers as the cure for a scan that may be mirrored. */
const swapIn = (warning: string): RegExpExecArray | null =>
  /; to swap them, use --columns (\S+)$/.exec(warning);

/** A warning of a dataset, with a button in place of advice about columns. */
function ColumnsWarning({
  page,
  dataset,
  warning,
}: PageProps & { dataset: Dataset; warning: string }): JSX.Element {
  const swap = swapIn(warning);
  if (!swap) return <p class="warning">{warning}</p>;
  const reopen = (): void =>
    frameOnArrival(page, [reopenWithColumns(page.viewer, dataset, swap[1].split(','))], {
      again: true,
    });
  return (
    <>
      <p class="warning">{warning.slice(0, swap.index)}</p>
      <button onClick={reopen}>Swap x and y</button>
    </>
  );
}

function labelOf({ crs, unit, up }: ScanStatement): string {
  if (crs) return 'Read as longitude and latitude';
  if (up) return 'Stand it upright';
  return `Read as ${UNITS.find(([symbol]) => symbol === unit)![1].toLowerCase()}`;
}

/** A dataset's warnings. One that a statement would cure has a button in place of the flag. */
export function Warnings({ page, dataset }: PageProps & { dataset: Dataset }): JSX.Element {
  const suggestions = suggestionsOf(page.viewer, dataset);
  function accept(cure: ScanStatement): void {
    restate(page, [dataset], (own) => ({ ...statementOf(own), ...cure })).catch(page.notices.error);
  }
  return (
    <>
      {dataset.warnings.map((warning) => {
        const { cure } = suggestions.find((own) => own.warning === warning) ?? {};
        if (!cure) return <ColumnsWarning page={page} dataset={dataset} warning={warning} />;
        return (
          <>
            <p class="warning">{warning.replace(/ \(--.*\)$/, '')}</p>
            <button onClick={() => accept(cure)}>{labelOf(cure)}</button>
          </>
        );
      })}
    </>
  );
}

export function StatementButton({
  page,
  datasets,
}: PageProps & { datasets: readonly Dataset[] }): JSX.Element {
  const [open, setOpen] = useState(false);
  return (
    <>
      <button onClick={() => setOpen(true)}>Set system, unit or up axis…</button>
      {open && <StatementDialog page={page} datasets={datasets} onClose={() => setOpen(false)} />}
    </>
  );
}
