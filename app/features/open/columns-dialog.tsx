/** Asks what the columns of a text file hold, when the file itself does not say. */
import type { JSX } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import type { PageProps } from '../../page.ts';
import { useValue } from '../../ui/value.ts';
import { onDemand } from '../../ui/on-demand.tsx';
import { ambiguousRows, columnsPromptOf } from './columns-prompt.ts';

const ColumnsForm = onDemand(() => import('./columns-form.tsx'), 'ColumnsForm');

export function ColumnsDialog({ page }: PageProps): JSX.Element | null {
  const { datasets } = page.viewer;
  const { asking, declined } = columnsPromptOf(page);
  const wanted = useValue(asking);
  const dataset = wanted && datasets.includes(wanted) ? wanted : undefined;
  useLayoutEffect(() => {
    if (!dataset) asking.set(datasets.find((own) => ambiguousRows(own) && !declined.has(own)));
  });
  return dataset ? <ColumnsForm key={dataset} page={page} dataset={dataset} /> : null;
}
