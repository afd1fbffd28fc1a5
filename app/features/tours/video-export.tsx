/** The camera path between two waypoints, previewed or recorded. */
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { playPath, recordPath, tourOf } from '../../../engine/index.ts';
import type { CameraState } from '../../../engine/index.ts';
import type { Page, PageProps } from '../../page.ts';
import { Dialog } from '../../ui/dialog.tsx';
import { download } from '../../ui/download.ts';
import { Choice, NumberField } from '../../ui/fields.tsx';
import { useValue } from '../../ui/value.ts';
import { titleOf } from './riding.ts';
import { tourStateOf } from './state.ts';

async function record(page: Page, views: CameraState[], seconds: number): Promise<void> {
  const { recording } = tourStateOf(page);
  const controller = new AbortController();
  const onProgress = (fraction: number): void => recording.set({ fraction, controller });
  onProgress(0);
  try {
    const video = await recordPath(page.viewer, views, {
      seconds,
      onProgress,
      signal: controller.signal,
    });
    download(video, `tour.${video.type.split('/')[1]}`);
  } finally {
    recording.set(undefined);
  }
}

/** Modal, as anything changed meanwhile would be in the video. */
export function RecordingDialog({ page }: PageProps): JSX.Element | null {
  const job = useValue(tourStateOf(page).recording);
  if (!job) return null;
  const cancel = (): void => job.controller.abort();
  return (
    <Dialog title="Recording the video" onClose={cancel}>
      <p class="muted">
        Every frame waits for all its points, so this takes longer than the video will.
      </p>
      <progress aria-label="Recording" value={job.fraction} />
      <button onClick={cancel}>Cancel</button>
    </Dialog>
  );
}

export function VideoExport({ page }: PageProps): JSX.Element {
  const tour = tourOf(page.viewer);
  const [ends, setEnds] = useState<{ from?: string; to?: string }>({});
  const [seconds, setSeconds] = useState(6);
  const options = tour.waypoints.map((own) => [`${own.id}`, titleOf(own)] as const);
  const valid = (chosen: string | undefined, otherwise: number): string =>
    (options.find(([id]) => id === chosen) ?? options.at(otherwise)!)[0];
  const [from, to] = [valid(ends.from, 0), valid(ends.to, -1)];

  async function along(action: (views: CameraState[]) => Promise<unknown>): Promise<void> {
    try {
      await action(tour.route(Number(from), Number(to)));
    } catch (error) {
      page.notices.error(error);
    }
  }
  return (
    <>
      <Choice
        label="Video from"
        value={from}
        options={options}
        onChange={(id) => setEnds({ ...ends, from: id })}
      />
      <Choice
        label="Video to"
        value={to}
        options={options}
        onChange={(id) => setEnds({ ...ends, to: id })}
      />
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
