/** Opens the files, folders and scenes that the user drops or chooses. */
import { openFiles as openInViewer, scenesOf } from '../../../engine/index.ts';
import type { DroppedFile } from '../../../engine/index.ts';
import type { Page } from '../../page.ts';
import { frameOnArrival } from '../../ui/bring-into-view.ts';

const SCENE_MARK = /^\s*\{.*"format"\s*:\s*"stillpoint-scene"/s;
const byPath = new Intl.Collator('en', { numeric: true });
const SCENE_HEAD_BYTES = 4096;
const MAX_SCENE_BYTES = 64 << 20;

async function isScene({ file }: DroppedFile): Promise<boolean> {
  const head = file.slice(0, SCENE_HEAD_BYTES).text();
  return SCENE_MARK.test(await head.catch(() => ''));
}

export const openSceneFile = ({ viewer, notices }: Page, file: File): Promise<void> =>
  notices.attempt(async () => {
    if (file.size > MAX_SCENE_BYTES)
      throw new Error(`${file.name}: this is too large to be a scene`);
    const [scenes, text] = [scenesOf(viewer), await file.text()];
    const before = viewer.layers.length > 0 && scenes.save();
    for (const warning of scenes.load(text, { name: file.name })) notices.error(warning);
    if (!before) return;
    const run = (): unknown => scenes.load(before);
    notices.info(`${file.name} has replaced your scene.`, { label: 'Go back', run });
  });

/** A scene among the files loads first, so that scans that came with it take their places in it. */
export const openDropped = (page: Page, files: readonly DroppedFile[]): Promise<void> =>
  page.notices.attempt(async () => {
    const likely = files.filter(
      ({ path }) => files.length === 1 || /^\/?([^/]*\/)?[^/]*\.json$/i.test(path),
    );
    const marks = await Promise.all(likely.map(isScene));
    const scenes = likely.filter((_, index) => marks[index]);
    if (scenes.length > 0) await openSceneFile(page, scenes[0].file as File);
    const scans = files.filter((file) => !scenes.includes(file));
    // A folder is read in no particular order, while loose files come in the user's.
    if (scans.every(({ path }) => path.includes('/')))
      scans.sort((a, b) => byPath.compare(a.path, b.path));
    frameOnArrival(page, await openInViewer(page.viewer, scans));
  });

export function openFiles(page: Page, files: readonly File[]): void {
  const dropped = files.map((file) => ({ path: file.webkitRelativePath || file.name, file }));
  void openDropped(page, dropped);
}
