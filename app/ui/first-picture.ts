/** Without a GPU, painting the controls of a scene for the first time delays its first picture. */
import { perPage } from '../page.ts';
import type { Page } from '../page.ts';
import { isEmpty, typeOf } from './inspecting.ts';

const stateOf = perPage((page) => {
  const { viewer } = page;
  const state = { submitted: false, drawn: false };
  viewer.on('removed', () => isEmpty(page) && (state.submitted = state.drawn = false));
  viewer.on('error', () => {
    state.drawn = true;
    page.refresh();
  });
  viewer.on('frame', () => {
    if (state.drawn) return;
    // A frame begins only when the one before has been drawn.
    if ((state.drawn = state.submitted)) page.refresh();
    else state.submitted = viewer.stats.cpuBytes > 0;
  });
  return state;
});

/** Whether there is nothing to see: no layer, or only scans that have yet to be drawn. */
export const isBlank = (page: Page): boolean =>
  isEmpty(page) ||
  (!stateOf(page).drawn &&
    page.viewer.layers.every(
      (own) => own.visible && own.state !== 'failed' && typeOf(own) === 'points',
    ));
