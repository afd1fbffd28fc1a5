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
  return SCENE_MARK.test(
    await file
      .slice(0, SCENE_HEAD_BYTES)
      .text()
      .catch(() => ''),
  );
}

export async function openSceneFile({ viewer, notices }: Page, file: File): Promise<void> {
  const scenes = scenesOf(viewer);
  try {
    if (file.size > MAX_SCENE_BYTES)
      throw new Error(`${file.name}: this is too large to be a scene`);
    const text = await file.text();
    const before = viewer.layers.length > 0 && scenes.save();
    for (const warning of scenes.load(text, { name: file.name })) notices.error(warning);
    if (!before) return;
    notices.info(`${file.name} has replaced your scene.`, {
      label: 'Go back',
      run: () => scenes.load(before),
    });
  } catch (error) {
    notices.error(error);
  }
}

/** A scene among the files loads first, so that scans that came with it take their places in it. */
export async function openDropped(page: Page, files: readonly DroppedFile[]): Promise<void> {
  try {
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
  } catch (error) {
    page.notices.error(error);
  }
}

export function openFiles(page: Page, files: readonly File[]): void {
  void openDropped(
    page,
    files.map((file) => ({ path: file.webkitRelativePath || file.name, file })),
  );
}
