import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { photographsOf } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { DatasetChoice } from '../../ui/dataset-choice.tsx';
import { JobButton } from '../process/api.ts';

export function ColouriseForm({ page }: PageProps): JSX.Element | null {
  const { viewer } = page;
  const scans = viewer.datasets.filter(({ state }) => state !== 'failed');
  const [chosen, choose] = useState(scans.find(({ attributes }) => !attributes.includes('red')));
  const scan = scans.find((own) => own === chosen) ?? scans.at(0);
  if (!scan) return null;
  return (
    <div class="stack">
      <DatasetChoice label="Scan" among={scans} value={scan} onChange={choose} />
      <p class="muted">
        Each point takes its colour from the photographs that see it in most detail. Hide a layer to
        leave its photographs out.
      </p>
      <JobButton
        page={page}
        job={{
          label: 'Colour the scan',
          originals: [scan],
          run: (options) => photographsOf(viewer).colourise(scan, options),
          outcome: ({ name }) => `${name} is ready.`,
        }}
      />
    </div>
  );
}
