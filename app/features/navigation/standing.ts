/** "Stand here", and the ways back from it. */
import { navigationOf, paneAt } from '../../../engine/index.ts';
import type { StandardView, Vec3 } from '../../../engine/index.ts';
import { perPage } from '../../page.ts';
import type { Page } from '../../page.ts';

export const STAND_TOOL = 'stand';

/** While the user stands in the scene: how to give back the controls and the lens from before. */
const standingOf = perPage((): { end?: () => void } => ({}));

export function standAt(page: Page, x: number, y: number): void {
  const { viewer, notices } = page;
  const ground = paneAt(viewer, x, y).surfaceAt(x, y);
  if (!ground) return void notices.info('There is no point there. Aim at a floor or the ground.');
  page.tool.set(undefined);
  const navigation = navigationOf(viewer);
  const standing = standingOf(page);
  const { mode, camera } = navigation;
  const { position, target, fieldOfView, projection } = camera;
  void navigation.standAt(ground);
  if (standing.end) return;
  const dismiss = notices.info('Drag to look around. Scroll, pinch or W A S D to walk.', {
    label: 'Go back',
    run() {
      standing.end?.();
      void navigation.flyTo({ position, target });
    },
  });
  standing.end = (): void => {
    standing.end = undefined;
    dismiss();
    if (navigation.mode === 'walk') navigation.mode = mode;
    camera.set({ fieldOfView, projection });
  };
}

export function showFrom(page: Page, view: StandardView | Vec3): void {
  standingOf(page).end?.();
  void navigationOf(page.viewer).showFrom(view);
}

export function zoomToEverything(page: Page): void {
  standingOf(page).end?.();
  page.viewer.zoomTo();
}
