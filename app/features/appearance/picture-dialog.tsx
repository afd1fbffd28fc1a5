import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { measurePicture, renderPicture, worldFileOf } from '../../../engine/index.ts';
import type { PictureOptions, Viewer } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { Dialog } from '../../ui/dialog.tsx';
import { download } from '../../ui/download.ts';
import { ErrorLine } from '../../ui/error-line.tsx';
import { Choice, NumberField, Toggle } from '../../ui/fields.tsx';
import { drawMarkups } from '../../ui/marks/draw-markups.ts';
import { markupsOf } from '../../ui/marks/markup.ts';
import { useJob } from '../../ui/run-with-progress.ts';

type View = Extract<PictureOptions['view'], string>;

const VIEWS: [View, string][] = [
  ['camera', 'As on screen'],
  ['plan', 'Plan, to scale'],
  ['south', 'South elevation, to scale'],
  ['east', 'East elevation, to scale'],
  ['north', 'North elevation, to scale'],
  ['west', 'West elevation, to scale'],
];

/** A true-scale picture starts out about this large, at a round scale. */
const FIRST_SIZE = { width: 3000, height: 3000 };

function firstOptions(viewer: Viewer, view: View): PictureOptions {
  if (view === 'camera') return { view, width: 2 * measurePicture(viewer).width };
  const { unitsPerPixel = 1 } =
    attempt(() => measurePicture(viewer, { view, ...FIRST_SIZE })).result ?? {};
  return { view, unitsPerPixel: Number(unitsPerPixel.toPrecision(1)), scaleBar: true };
}

function attempt<Result>(work: () => Result): { result?: Result; problem?: string } {
  try {
    return { result: work() };
  } catch (error) {
    return { problem: (error as Error).message };
  }
}

export function PictureDialog({ page, onClose }: PageProps & { onClose: () => void }): JSX.Element {
  const { viewer, notices } = page;
  const markups = markupsOf(page);
  const [marked, setMarked] = useState(true);
  const [options, setOptions] = useState(() => firstOptions(viewer, 'camera'));
  const [placed, setPlaced] = useState(true);
  const [job, run] = useJob(notices);
  const [failure, setFailure] = useState<string>();

  const view = (options.view ?? 'camera') as View;
  const withWorldFile = view === 'plan' && placed;
  const { result: size, problem } = attempt(() => {
    if (withWorldFile) worldFileOf(viewer, options);
    return measurePicture(viewer, options);
  });

  async function save(listeners: PictureOptions): Promise<void> {
    const name = view === 'camera' ? 'picture' : view;
    const drawOver: PictureOptions['drawOver'] =
      marked && markups.length > 0
        ? (context, own) => drawMarkups(context, own, markups)
        : undefined;
    setFailure(undefined);
    try {
      download(await renderPicture(viewer, { ...options, ...listeners, drawOver }), `${name}.png`);
      if (withWorldFile) download(new Blob([worldFileOf(viewer, options)]), `${name}.pgw`);
      notices.info(`Saved ${name}.png${withWorldFile ? ` and ${name}.pgw` : ''}.`);
      onClose();
    } catch (error) {
      if (!listeners.signal!.aborted) setFailure((error as Error).message);
    }
  }

  const change = (part: PictureOptions): void => setOptions({ ...options, ...part });
  return (
    <Dialog title="Save a picture" onClose={onClose}>
      <fieldset class="stack bare" disabled={Boolean(job)}>
        <Choice
          label="View"
          value={view}
          options={VIEWS}
          onChange={(own) => setOptions(firstOptions(viewer, own))}
        />
        {view === 'camera' ? (
          <NumberField
            label="Width, pixels"
            min={1}
            step={1}
            value={options.width!}
            onChange={(width) => change({ width })}
          />
        ) : (
          <>
            <NumberField
              label="Units a pixel"
              min={1e-9}
              value={options.unitsPerPixel!}
              onChange={(unitsPerPixel) => change({ unitsPerPixel })}
            />
            <Toggle
              label="Scale bar"
              value={options.scaleBar!}
              onChange={(scaleBar) => change({ scaleBar })}
            />
          </>
        )}
        {view === 'plan' && (
          <Toggle label="World file, to place it in a GIS" value={placed} onChange={setPlaced} />
        )}
        {markups.length > 0 && (
          <Toggle label="Measurements and notes" value={marked} onChange={setMarked} />
        )}
      </fieldset>
      {size && (
        <p class="muted">
          A PNG of {size.width} × {size.height} pixels, drawn from every point.
        </p>
      )}
      <ErrorLine text={problem ?? failure} />
      <div class="row">
        {job ? (
          <button onClick={job.cancel}>Cancel</button>
        ) : (
          <button class="primary" disabled={!size} onClick={() => run(save)}>
            Save
          </button>
        )}
        {job && <progress aria-label="Drawing the picture" value={job.fraction} />}
      </div>
    </Dialog>
  );
}
