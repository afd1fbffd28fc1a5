import type { JSX } from 'preact';
import type { PageProps } from '../page.ts';
import { DatasetItem } from './dataset-item.tsx';

export function DatasetList({ page }: PageProps): JSX.Element {
  return (
    <ul class="datasets" aria-label="Open scans">
      {page.viewer.datasets.map((dataset) => (
        <DatasetItem key={dataset} page={page} dataset={dataset} />
      ))}
    </ul>
  );
}
