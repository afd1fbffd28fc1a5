import { meshOf } from '../engine/index.ts';
import type { Layer, Viewer } from '../engine/index.ts';
import { KEEP_PARSERS } from './parser-chunks.ts';
import { hasNoPointsYet } from './ui/dataset-states.ts';

const DELAY_MILLISECONDS = 1000;

/** A cached model or drawing needs its parser to reopen offline. */
function keepParsersOnceUsed(viewer: Viewer, registration: ServiceWorkerRegistration): void {
  const stop = viewer.on('change', check);
  function check(): void {
    const isParsed = (layer: Layer): boolean => layer.type !== 'points' || Boolean(meshOf(layer));
    if (!viewer.layers.some((layer) => layer.cached && isParsed(layer))) return;
    stop();
    const { installing, waiting, active } = registration;
    for (const worker of [installing, waiting, active]) worker?.postMessage(KEEP_PARSERS);
  }
  check();
}

/** Installs the service worker, but never while a scan is waiting for its first picture. */
export function registerServiceWorker(viewer: Viewer): void {
  if (import.meta.env.DEV) return;
  setTimeout(async () => {
    if (viewer.datasets.some(hasNoPointsYet)) return registerServiceWorker(viewer);
    try {
      const registration = await navigator.serviceWorker.register('./sw.js');
      // A browser that blocks service workers may resolve with nothing.
      if (registration) keepParsersOnceUsed(viewer, registration);
    } catch {
      // Plain HTTP and private windows allow none; the page then needs its server to start.
    }
  }, DELAY_MILLISECONDS);
}
