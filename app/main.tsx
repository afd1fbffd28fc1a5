import './style.css';
import { render } from 'preact';
import { Viewer } from '../engine/index.ts';
import { commandListOpenOf } from './commands.ts';
import { FEATURES } from './features.ts';
import { showGraphicsErrors } from './graphics-notices.ts';
import type { ItemKey, Page } from './page.ts';
import { registerServiceWorker } from './register-service-worker.ts';
import { Shell } from './shell.tsx';
import { Notices } from './ui/notices.tsx';
import { onShortcut } from './ui/pointer-and-keys.ts';
import { Value } from './ui/value.ts';

declare global {
  interface Window {
    stillpoint: Viewer;
  }
}

const canvas = document.getElementById('view') as HTMLCanvasElement;
const root = document.getElementById('page')!;

function listenForKeys(page: Page): void {
  onShortcut(({ key }) => {
    if (key === 'Escape') (page.tool.get() ? page.tool : page.selected).set(undefined);
  });
  addEventListener('keydown', (event) => {
    if (event.key !== 'k' || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    if (!document.querySelector('dialog[open]')) commandListOpenOf(page).set(true);
  });
}

function start(): void {
  const viewer = (window.stillpoint = new Viewer(canvas));
  const revision = new Value(0);
  const page: Page = {
    viewer,
    canvas,
    features: FEATURES,
    notices: new Notices(),
    tool: new Value<string | undefined>(undefined),
    selected: new Value<ItemKey | undefined>(undefined),
    job: new Value<string | undefined>(undefined),
    panelOpen: new Value(matchMedia('(min-width: 720px)').matches),
    refresh: () => revision.set(revision.get() + 1),
  };
  listenForKeys(page);
  showGraphicsErrors(page);
  registerServiceWorker(viewer);
  for (const feature of FEATURES) feature.start?.(page);
  render(<Shell page={page} revision={revision} />, root);
}

try {
  // The script in index.html shows this element in a browser that lacks what the page needs.
  if (document.getElementById('cannot-start')!.hidden) start();
} catch (error) {
  render(
    <div class="welcome" role="alert">
      <h1>Stillpoint cannot start</h1>
      <p>{(error as Error).message}</p>
      <p>Try a current Chrome, Edge, Firefox or Safari, with hardware acceleration on.</p>
    </div>,
    root,
  );
}
