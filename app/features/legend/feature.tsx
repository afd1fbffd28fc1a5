import type { PageFeature } from '../../page.ts';
import { perPage } from '../../page.ts';
import { isBlank } from '../../ui/first-picture.ts';
import { onDemand } from '../../ui/on-demand.tsx';

const Legends = onDemand(() => import('./legends.tsx'), 'Legends');

const stateOf = perPage(() => ({ shown: true }));

export default {
  order: 4,

  commands(page) {
    const state = stateOf(page);
    function run(): void {
      state.shown = !state.shown;
      page.refresh();
    }
    return [{ label: 'Legend', about: 'Show what the colours mean', pressed: state.shown, run }];
  },

  Overlay: ({ page }) => stateOf(page).shown && !isBlank(page) && <Legends page={page} />,
} satisfies PageFeature;
