import type { JSX } from 'preact';
import { navigationOf } from '../../../engine/index.ts';
import type { StandardView, Viewer } from '../../../engine/index.ts';
import { perPage } from '../../page.ts';
import type { Page, PageFeature } from '../../page.ts';
import { Choice, Toggle } from '../../ui/fields.tsx';
import { useViewer } from '../../ui/hooks.ts';
import { onDemand } from '../../ui/on-demand.tsx';
import { onShortcut } from '../../ui/pointer-and-keys.ts';
import { SpeedField } from '../../ui/speed-field.tsx';
import { useValue, Value } from '../../ui/value.ts';
import { Compasses } from './compass.tsx';
import './navigation.css';

const ShortcutSheet = onDemand(async () => (await import('./shortcut-sheet.tsx')).ShortcutSheet);

const MODES = [
  ['orbit', 'Orbit'],
  ['fly', 'Fly'],
  ['walk', 'Walk'],
  ['map', 'Map'],
] as const;
const VIEWS: StandardView[] = ['top', 'bottom', 'front', 'back', 'left', 'right'];
const DOUBLE_CLICK_MILLISECONDS = 800;

const sheetOpenOf = perPage(() => new Value(false));

const isOrthographic = (viewer: Viewer): boolean =>
  navigationOf(viewer).projection === 'orthographic';

function setOrthographic(viewer: Viewer, on: boolean): void {
  navigationOf(viewer).projection = on ? 'orthographic' : 'perspective';
}

/** A double-click that finishes a tool's line must not fly the camera, though it closes the tool. */
function leaveDoubleClicksToTools({ canvas, tool }: Page): void {
  let toolUsed = -Infinity;
  const press = ({ timeStamp }: Event): void => void (tool.get() && (toolUsed = timeStamp));
  function doubleClick(event: Event): void {
    if (event.timeStamp - toolUsed < DOUBLE_CLICK_MILLISECONDS) event.preventDefault();
  }
  addEventListener('pointerdown', press, { capture: true });
  canvas.addEventListener('dblclick', doubleClick, { capture: true });
}

function shortcut(page: Page, event: KeyboardEvent): void {
  const { viewer, canvas } = page;
  if (event.ctrlKey || event.metaKey || event.altKey || event.defaultPrevented) return;
  const navigation = navigationOf(viewer);
  const key = event.key.toLowerCase();
  const view = VIEWS[Number(key) - 1];
  if (view) void navigation.showFrom(view);
  else if (key === '?') sheetOpenOf(page).set(true);
  else if (key === 'f') viewer.zoomTo();
  else if (key === 'n') void navigation.faceNorth();
  else if (key === 'o') setOrthographic(viewer, !isOrthographic(viewer));
  else if (event.target !== canvas && /^Key[WASDQE]$/.test(event.code)) {
    // The canvas gets keys only while it has the focus, and a button may have taken that.
    canvas.focus();
    canvas.dispatchEvent(new KeyboardEvent('keydown', event));
  }
}

function Settings({ page }: { page: Page }): JSX.Element {
  const { viewer } = page;
  const navigation = navigationOf(viewer);
  useViewer(viewer, 'frame', 100);
  return (
    <>
      <Choice
        label="Controls"
        value={navigation.mode}
        options={MODES}
        onChange={(mode) => (navigation.mode = mode)}
      />
      <SpeedField page={page} of={navigation} />
      <Toggle
        label="Orthographic"
        value={isOrthographic(viewer)}
        onChange={(on) => setOrthographic(viewer, on)}
      />
      <div class="standard-views" role="group" aria-label="Standard views">
        {VIEWS.map((view) => (
          <button onClick={() => navigation.showFrom(view)}>{view}</button>
        ))}
      </div>
      <button onClick={() => sheetOpenOf(page).set(true)}>Shortcuts</button>
    </>
  );
}

export default {
  order: 15,

  start(page) {
    navigationOf(page.viewer);
    leaveDoubleClicksToTools(page);
    onShortcut((event) => shortcut(page, event));
  },

  commands: ({ viewer }) => [
    {
      label: 'Zoom to everything',
      keys: 'F',
      button: { bar: 'view', word: 'Zoom', icon: 'M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5' },
      run: () => viewer.zoomTo(),
    },
  ],

  scenePanels: [{ title: 'Navigation', Body: Settings }],

  Overlay: ({ page }) => (
    <>
      <Compasses page={page} />
      {useValue(sheetOpenOf(page)) && (
        <ShortcutSheet page={page} onClose={() => sheetOpenOf(page).set(false)} />
      )}
    </>
  ),
} satisfies PageFeature;
