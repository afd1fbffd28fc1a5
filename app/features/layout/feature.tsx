import { layoutOf, placementOf } from '../../../engine/index.ts';
import type { Dataset, LayoutMode } from '../../../engine/index.ts';
import type { Page, PageFeature } from '../../page.ts';
import { hasNoPointsYet } from '../../ui/dataset-states.ts';
import { onDemand } from '../../ui/on-demand.tsx';
import { choosable, currentLayout, switchTo } from './modes.ts';

const LayoutControls = onDemand(() => import('./layout-section.tsx'), 'LayoutControls');
const PaneFrames = onDemand(() => import('./pane-overlay.tsx'), 'PaneFrames');
const PlacementFields = onDemand(() => import('./placement-fields.tsx'), 'PlacementFields');

const SPLIT = 'M3 5h18v14H3zM12 5v14';
const SWIPE = 'M12 3v18M8 9l-3 3 3 3M16 9l3 3-3 3';

const OFFERS = {
  overlapping: 'These scans lie on top of each other, each at its own origin.',
  distant: 'These scans are kilometres apart.',
};

/**
 * Offers to set scans apart if they would be hard to see. It does so once in a scene, and not if
 * they have been apart, as they are then together because the user wants it.
 */
function offerArranging({ viewer, notices }: Page): void {
  const layout = layoutOf(viewer);
  let considered = new Set<Dataset>();
  let known = false;
  let withdraw: (() => void) | undefined;
  viewer.on('change', () => {
    const datasets = viewer.datasets.filter(({ state }) => state !== 'failed');
    known = datasets.length > 0 && (known || layout.byPlace);
    if (datasets.some(hasNoPointsYet)) return;
    const arrived = datasets.some((own) => !considered.has(own));
    const changed = arrived || datasets.length !== considered.size;
    if (changed) considered = new Set(datasets);
    const offering = layout.mode === 'together';
    const crowding = offering && changed && layout.crowding;
    if (withdraw && !crowding && (changed || !offering)) {
      withdraw();
      withdraw = undefined;
    }
    if (!crowding || !arrived || known) return;
    if (datasets.some((own) => placementOf(viewer, own).changed)) return;
    known = true;
    withdraw = notices.info(OFFERS[crowding], {
      label: 'Set side by side',
      run: () => switchTo(viewer, 'places'),
    });
  });
}

export default {
  order: 20,
  start: offerArranging,

  commands({ viewer }) {
    const mode = currentLayout(viewer);
    const toggle = (own: LayoutMode): void => switchTo(viewer, mode === own ? 'together' : own);
    const several = mode === 'swipe' || choosable(viewer).length > 1;
    return [
      {
        label: 'Show true places',
        about: 'One picture, with every scan at its own coordinates',
        enabled: mode !== 'together',
        run: () => switchTo(viewer, 'together'),
      },
      {
        label: 'Set side by side',
        about: 'A pane for each place',
        enabled: several && mode !== 'places',
        run: () => switchTo(viewer, 'places'),
      },
      {
        label: 'Four views',
        about: '3D, plan, side and front',
        pressed: mode === 'views',
        run: () => toggle('views'),
      },
      {
        label: 'Split view',
        button: { bar: 'view', word: 'Split', icon: SPLIT },
        pressed: mode === 'split',
        run: () => toggle('split'),
      },
      {
        label: 'Swipe between scans',
        button: several ? { bar: 'view', word: 'Swipe', icon: SWIPE } : undefined,
        pressed: mode === 'swipe',
        enabled: several,
        run: () => toggle('swipe'),
      },
    ];
  },

  scenePanels: [{ title: 'Layout', Body: LayoutControls }],

  layerPanels: [{ title: 'Move and turn', Body: PlacementFields }],

  Overlay: ({ page }) =>
    page.viewer.layers.length > 0 &&
    layoutOf(page.viewer).mode !== 'together' && <PaneFrames page={page} />,
} satisfies PageFeature;
