import type { JSX } from 'preact';
import type { PageProps } from '../../page.ts';
import { useValue } from '../../ui/value.ts';
import { volumeJobsOf } from './volume-jobs.ts';

export function VolumeProgress({ page, id }: PageProps & { id: number }): JSX.Element | null {
  const job = useValue(volumeJobsOf(page)).get(id);
  if (!job) return null;
  return (
    <div class="row">
      <progress aria-label="Computing the volume" value={job.fraction} />
      <button style={{ flex: 'none' }} onClick={job.cancel}>
        Cancel
      </button>
    </div>
  );
}
