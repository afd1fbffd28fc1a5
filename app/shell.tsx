import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { DatasetList } from './datasets/dataset-list.tsx';
import { DropZone, FilePicker } from './datasets/file-input.tsx';
import { FEATURES } from './features.ts';
import type { PageProps } from './page.ts';
import { StatusLine } from './status-line.tsx';
import { useViewer } from './ui/hooks.ts';
import { IconButton } from './ui/icon-button.tsx';
import { NoticeList } from './ui/notices.tsx';
import { Welcome } from './welcome.tsx';

const LOADING_REFRESH_MILLISECONDS = 200;

const MENU = 'M4 6h16M4 12h16M4 18h16';
const FOLD = 'M15 5l-7 7 7 7';
const FRAME = 'M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5';

export function Shell({ page }: PageProps): JSX.Element {
  const { viewer } = page;
  // Loading changes the scene many times a second, and many times more with many tiles.
  const loading = viewer.datasets.some(({ state }) => state === 'reading' || state === 'building');
  useViewer(viewer, 'change', loading ? LOADING_REFRESH_MILLISECONDS : 0);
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
          {FEATURES.map(({ Sections }) => Sections && <Sections page={page} />)}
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
