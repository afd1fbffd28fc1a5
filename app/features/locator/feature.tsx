import { locatorOf } from '../../../engine/index.ts';
import type { PageFeature } from '../../page.ts';
import { onDemand } from '../../ui/on-demand.tsx';

const FOLDED_MAP = 'M3 6l6-2 6 2 6-2v14l-6 2-6-2-6 2zM9 4v14M15 6v14';

const LocatorMap = onDemand(() => import('./locator-map.tsx'), 'LocatorMap');

export default {
  order: 34,
  start: ({ viewer }) => void locatorOf(viewer),

  commands({ viewer }) {
    const locator = locatorOf(viewer);
    return [
      {
        label: 'Locator map',
        about: 'Show where the scans and the camera are',
        button: { bar: 'view', word: 'Map', icon: FOLDED_MAP },
        pressed: locator.shown,
        run: () => (locator.shown = !locator.shown),
      },
    ];
  },

  Overlay({ page }) {
    const locator = locatorOf(page.viewer);
    return locator.shown && locator.footprints.length > 0 ? <LocatorMap page={page} /> : null;
  },
} satisfies PageFeature;
