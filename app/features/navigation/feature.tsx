import { navigationOf } from '../../../engine/index.ts';
import type { StandardView, Viewer } from '../../../engine/index.ts';
import { perPage } from '../../page.ts';
import type { Command, Page, PageFeature } from '../../page.ts';
import { isBlank } from '../../ui/first-picture.ts';
import { onAim } from '../../ui/marks/aim.tsx';
import { onDemand } from '../../ui/on-demand.tsx';
import { onShortcut } from '../../ui/pointer-and-keys.ts';
import { useValue, Value } from '../../ui/value.ts';
import { showFrom, STAND_TOOL, standAt, zoomToEverything } from './standing.ts';

const ShortcutSheet = onDemand(() => import('./shortcut-sheet.tsx'), 'ShortcutSheet');
const Compasses = onDemand(() => import('./compass.tsx'), 'Compasses');
const ViewCube = onDemand(() => import('./view-cube.tsx'), 'ViewCube');
const Settings = onDemand(() => import('./settings.tsx'), 'Settings');

const FRAME = 'M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5';
const PERSON = 'M12 3a2 2 0 1 0 .01 0M12 8v7M8 12l4-3 4 3M9 21l3-6 3 6';

const VIEWS: StandardView[] = ['top', 'bottom', 'front', 'back', 'left', 'right'];
const DOUBLE_CLICK_MILLISECONDS = 800;

const sheetOpenOf = perPage(() => new Value(false));

function toggleProjection(viewer: Viewer): void {
  const navigation = navigationOf(viewer);
  navigation.projection = navigation.projection === 'perspective' ? 'orthographic' : 'perspective';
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
  if (view) showFrom(page, view);
  else if (key === '?') sheetOpenOf(page).set(true);
  else if (key === 'f') zoomToEverything(page);
  else if (key === 'n') void navigation.faceNorth();
  else if (key === 'o') toggleProjection(viewer);
  else if (event.target !== canvas && /^Key[WASDQE]$/.test(event.code)) {
    // The canvas gets keys only while it has the focus, and a button may have taken that.
    canvas.focus();
    canvas.dispatchEvent(new KeyboardEvent('keydown', event));
  }
}

const commands = (page: Page): Command[] => [
  {
    label: 'Zoom to everything',
    keys: 'F',
    button: { bar: 'view', word: 'Zoom', icon: FRAME },
    run: () => zoomToEverything(page),
  },
  ...VIEWS.map((view, index) => ({
    label: `View from the ${view}`,
    keys: `${index + 1}`,
    run: () => showFrom(page, view),
  })),
  { label: 'Face north', keys: 'N', run: () => void navigationOf(page.viewer).faceNorth() },
  {
    label: 'Orthographic view',
    about: 'Without perspective, and so with a scale bar',
    keys: 'O',
    pressed: navigationOf(page.viewer).projection === 'orthographic',
    run: () => toggleProjection(page.viewer),
  },
  {
    label: 'Shortcuts',
    about: 'Help with the mouse, touch and the keyboard',
    keys: '?',
    enabled: true,
    run: () => sheetOpenOf(page).set(true),
  },
];

export default {
  order: 15,

  start(page) {
    navigationOf(page.viewer);
    leaveDoubleClicksToTools(page);
    onAim(page, STAND_TOOL, (x, y) => standAt(page, x, y));
    onShortcut((event) => shortcut(page, event));
  },

  commands,

  tools: [
    {
      id: STAND_TOOL,
      label: 'Stand here',
      about: 'Look around and walk at eye height',
      hint: 'Click the floor or the ground where you want to stand.',
      button: { bar: 'view', word: 'Stand', icon: PERSON },
    },
  ],

  Welcome: ({ page }) => (
    <button onClick={() => sheetOpenOf(page).set(true)}>Help with mouse, touch and keys</button>
  ),

  scenePanels: [{ title: 'Navigation', Body: Settings }],

  Overlay: ({ page }) => (
    <>
      {!isBlank(page) && <Compasses page={page} />}
      {!isBlank(page) && <ViewCube page={page} />}
      {useValue(sheetOpenOf(page)) && (
        <ShortcutSheet page={page} onClose={() => sheetOpenOf(page).set(false)} />
      )}
    </>
  ),
} satisfies PageFeature;
