import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { isLoading } from './datasets/busy.ts';
import { DatasetList } from './datasets/dataset-list.tsx';
import { DropZone, FilePicker } from './datasets/file-input.tsx';
import { FEATURES } from './features.ts';
import type { PageProps } from './page.ts';
import { StatusLine } from './status-line.tsx';
import { useViewer } from './ui/hooks.ts';
import { IconButton } from './ui/icon-button.tsx';
import { NoticeList } from './ui/notices.tsx';
import { Welcome } from './welcome.tsx';

/** Loading changes the scene many times a second, and many times more with many tiles. */
const LOADING_REFRESH_MILLISECONDS = 200;

const MENU = 'M4 6h16M4 12h16M4 18h16';
const FOLD = 'M15 5l-7 7 7 7';
const FRAME = 'M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5';

/** They follow a moment after the first scan, so that laying them out does not hold it up. */
function FeatureSections({ page }: PageProps): JSX.Element {
  const { viewer } = page;
  const slow = isLoading(viewer) || viewer.datasets.length === 0;
  useViewer(viewer, 'change', slow ? LOADING_REFRESH_MILLISECONDS : 0);
  return <>{FEATURES.map(({ Sections }) => Sections && <Sections page={page} />)}</>;
}

export function Shell({ page }: PageProps): JSX.Element {
  const { viewer } = page;
  useViewer(viewer, 'change', isLoading(viewer) ? LOADING_REFRESH_MILLISECONDS : 0);
  const sections = useMemo(() => <FeatureSections page={page} />, [page]);
  const [open, setOpen] = useState(() => matchMedia('(min-width: 720px)').matches);
  const empty = viewer.datasets.length === 0;

  return (
    <div class="shell" data-panel={open ? 'open' : 'closed'}>
      <div class="overlays">
        {FEATURES.map(({ Overlay }) => Overlay && <Overlay page={page} />)}
      </div>
      {empty && <Welcome page={page} />}
      <aside class="panel" aria-label="Scans and settings">
        <header>
          <IconButton
            label={open ? 'Hide the panel' : 'Show the panel'}
            path={open ? FOLD : MENU}
            onClick={() => setOpen(!open)}
          />
          <h1 hidden={!open}>Stillpoint</h1>
          <FilePicker page={page} />
        </header>
        <div class="panel-body" hidden={!open}>
          <DatasetList page={page} />
          {sections}
        </div>
      </aside>
      {/* Shown from the start: without a GPU, painting icons the first time delays a picture. */}
      <div class="toolbar" role="toolbar" aria-label="Tools" inert={empty}>
        <IconButton label="Zoom to everything" path={FRAME} onClick={() => viewer.zoomTo()} />
        {FEATURES.map(({ Toolbar }) => Toolbar && <Toolbar page={page} />)}
      </div>
      {!empty && <StatusLine page={page} />}
      <NoticeList notices={page.notices} />
      <DropZone page={page} />
    </div>
  );
}
