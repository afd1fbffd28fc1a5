/** Brings back the last scene, or shows what the address asks for, and keeps it saved. */
import { GraphicsError, openUrls, scenesOf } from '../../../engine/index.ts';
import { frameOnArrival } from '../../ui/bring-into-view.ts';
import type { Page } from '../../page.ts';
import { readLinkRequest, unpackScene } from './scene-link.ts';
import type { LinkRequest } from './scene-link.ts';
import { SceneStore } from './scene-store.ts';

const SAVE_MILLISECONDS = 500;
const NOT_SAVED =
  "This browser's storage is full or switched off, so a reload will not bring this scene back. Save it to a file to keep it.";

/** The URL of each dataset of a saved scene; undefined for a local file. */
export function urlsIn(scene: string, key: 'url' | 'containerUrl' = 'url'): (string | undefined)[] {
  const { datasets } = JSON.parse(scene) as { datasets: (Record<string, string> | null)[] };
  return datasets.filter((entry) => entry !== null).map((entry) => entry[key]);
}

function restore(
  { viewer, notices }: Page,
  store: SceneStore,
  { scans, packed }: LinkRequest,
): void {
  const stored = store.read();
  void notices.attempt(() => {
    const text = stored ?? (packed && unpackScene(packed));
    if (!text) return;
    const name = stored ? 'The last scene' : 'The link';
    const refresh = scans.map(({ url }) => url);
    for (const warning of scenesOf(viewer).load(text, { name, refresh })) notices.error(warning);
  });
}

function openRequested(page: Page, { scans }: LinkRequest): void {
  const scene = scenesOf(page.viewer).save();
  const present = new Set([...urlsIn(scene), ...urlsIn(scene, 'containerUrl')]);
  const { layers = [] } = JSON.parse(scene) as { layers?: { file?: { url?: string } }[] };
  for (const { file } of layers) present.add(file?.url).add(file?.url?.replace(/#.*/s, ''));
  const wanted = scans.filter(({ url }) => !present.has(url));
  for (const { url } of wanted) {
    if (!URL.canParse(url)) page.notices.error(`${url}: this is not a URL`);
  }
  const valid = wanted.filter(({ url }) => URL.canParse(url));
  // A link shows what it always has.
  const open = (): void => frameOnArrival(page, openUrls(page.viewer, valid), { truePlaces: true });
  void page.notices.attempt(open);
}

function keepSaved({ viewer, notices }: Page, store: SceneStore): void {
  const scenes = scenesOf(viewer);
  // A tab in which nothing has changed never writes over another's scene.
  let saved = scenes.save();
  let timer: ReturnType<typeof setTimeout> | undefined;
  let waiting = false;
  let disposed = false;
  let warned = false;

  function save(): void {
    clearTimeout(timer);
    timer = undefined;
    const scene = disposed ? saved : scenes.save();
    if (scene === saved) return;
    saved = scene;
    if (store.write(scene) || warned) return;
    warned = true;
    notices.info(NOT_SAVED);
  }

  function saveSoon(): void {
    timer ??= setTimeout(save, SAVE_MILLISECONDS);
    if (waiting) return;
    waiting = true;
    viewer.settled().then(
      () => {
        waiting = false;
        save();
      },
      (error) => {
        waiting = false;
        // Disposing empties the viewer, which is not a change to the scene.
        disposed = !(error instanceof GraphicsError);
      },
    );
  }

  viewer.on('change', saveSoon);
  viewer.on('frame', saveSoon);
  addEventListener('pagehide', save);
  document.addEventListener('visibilitychange', save);
}

export function startLastScene(page: Page): void {
  const request = readLinkRequest();
  const store = new SceneStore(request.key);
  restore(page, store, request);
  keepSaved(page, store);
  openRequested(page, request);
  // A link pasted into this tab may differ only in its fragment, which loads no page.
  addEventListener('hashchange', () => readLinkRequest().key !== request.key && location.reload());
}
