/** The camera path between two waypoints, previewed or recorded. */
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { playPath, recordPath, tourOf } from '../../../engine/index.ts';
import type { CameraState } from '../../../engine/index.ts';
import type { Page, PageProps } from '../../page.ts';
import { Dialog } from '../../ui/dialog.tsx';
import { download } from '../../ui/download.ts';
import { Choice, NumberField } from '../../ui/fields.tsx';
import { runWithProgress } from '../../ui/run-with-progress.ts';
import type { Running } from '../../ui/run-with-progress.ts';
import { useValue } from '../../ui/value.ts';
import { titleOf } from './riding.ts';
import { tourStateOf } from './state.ts';

function record(page: Page, views: CameraState[], seconds: number): Promise<void> {
  const { recording } = tourStateOf(page);
  const show = (running?: Running): void => recording.set(running);
  return runWithProgress(page.notices, show, async (options) => {
    const video = await recordPath(page.viewer, views, { seconds, ...options });
    download(video, `tour.${video.type.split('/')[1]}`);
  });
}

/** Modal, as anything changed meanwhile would be in the video. */
export function RecordingDialog({ page }: PageProps): JSX.Element | null {
  const job = useValue(tourStateOf(page).recording);
  if (!job) return null;
  return (
    <Dialog title="Recording the video" onClose={job.cancel}>
      <p class="muted">
        Every frame waits for all its points, so this takes longer than the video will.
      </p>
      <progress aria-label="Recording" value={job.fraction} />
      <button onClick={job.cancel}>Cancel</button>
    </Dialog>
  );
}

export function VideoExport({ page }: PageProps): JSX.Element {
  const tour = tourOf(page.viewer);
  const [chosenFrom, setFrom] = useState<number>();
  const [chosenTo, setTo] = useState<number>();
  const [seconds, setSeconds] = useState(6);
  const options = tour.waypoints.map((own) => [own.id, titleOf(own)] as const);
  const valid = (chosen: number | undefined, otherwise: number): number =>
    (options.find(([id]) => id === chosen) ?? options.at(otherwise)!)[0];
  const [from, to] = [valid(chosenFrom, 0), valid(chosenTo, -1)];
  const along = (action: (views: CameraState[]) => Promise<unknown>): Promise<void> =>
    page.notices.attempt(() => action(tour.route(from, to)));

  return (
    <>
      <Choice label="Video from" value={from} options={options} onChange={setFrom} />
      <Choice label="Video to" value={to} options={options} onChange={setTo} />
      <NumberField label="Seconds" value={seconds} min={0.1} max={600} onChange={setSeconds} />
      <div class="row">
        <button
          disabled={from === to}
          onClick={() => along((views) => playPath(page.viewer, views, { seconds }))}
        >
          Preview
        </button>
        <button
          disabled={from === to}
          onClick={() => along((views) => record(page, views, seconds))}
        >
          Export video
        </button>
      </div>
    </>
  );
}
