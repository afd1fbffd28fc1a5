import type { JSX } from 'preact';
import type { PageProps } from './page.ts';
import { StatusLine } from './status-line.tsx';
import { Toolbars } from './toolbar.tsx';
import { isLoading } from './ui/dataset-states.ts';
import { useSubscription, useViewer } from './ui/hooks.ts';
import { IconButton } from './ui/icon-button.tsx';
import { isEmpty } from './ui/inspecting.ts';
import { ToolCard } from './ui/marks/aim.tsx';
import { NoticeList } from './ui/notices.tsx';
import { onDemand } from './ui/on-demand.tsx';
import { useValue } from './ui/value.ts';
import type { Value } from './ui/value.ts';
import './shell.css';

const PanelBody = onDemand(() => import('./panel-body.tsx'), 'PanelBody');

/** Loading changes the scene faster than its figures can be read, and painting takes from the build. */
const LOADING_REFRESH_MILLISECONDS = 500;

const MENU = 'M4 6h16M4 12h16M4 18h16';
const FOLD = 'M15 5l-7 7 7 7';

function SidePanel({ page }: PageProps): JSX.Element {
  const open = page.panelOpen.get();
  return (
    <aside class="panel" aria-label="Scans and settings">
      <header>
        <IconButton
          label={open ? 'Hide the panel' : 'Show the panel'}
          path={open ? FOLD : MENU}
          onClick={() => page.panelOpen.set(!open)}
        />
        <h1 onClick={() => page.panelOpen.set(true)}>Stillpoint</h1>
        {page.features.map(({ Header }) => Header && <Header page={page} />)}
      </header>
      <div class="panel-body" hidden={!open}>
        <PanelBody page={page} />
      </div>
    </aside>
  );
}

export function Shell({ page, revision }: PageProps & { revision: Value<number> }): JSX.Element {
  const { viewer, features } = page;
  useViewer(viewer, 'change', isLoading(viewer) ? LOADING_REFRESH_MILLISECONDS : 0);
  useSubscription(viewer, (refresh) => viewer.on('state', () => isLoading(viewer) || refresh()));
  useValue(revision);
  useValue(page.selected);
  const active = useValue(page.tool);
  const tool = features.flatMap(({ tools = [] }) => tools).find(({ id }) => id === active);

  return (
    <div class="shell" data-panel={useValue(page.panelOpen) ? 'open' : 'closed'}>
      <SidePanel page={page} />
      <main>
        <div class="overlays">
          {features.map(({ Overlay }) => Overlay && <Overlay page={page} />)}
          {tool?.hint && (
            <ToolCard key={tool} page={page} label={tool.label} aims>
              <p>{tool.hint}</p>
            </ToolCard>
          )}
        </div>
        {features.map(({ Window }) => Window && <Window page={page} />)}
        <Toolbars page={page} />
        {!isEmpty(page) && <StatusLine page={page} />}
        <NoticeList notices={page.notices} />
      </main>
    </div>
  );
}
