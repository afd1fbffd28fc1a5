import { appearanceOf } from '../../../engine/index.ts';
import { perPage } from '../../page.ts';
import type { PageFeature } from '../../page.ts';
import { ofType } from '../../ui/inspecting.ts';
import { onDemand } from '../../ui/on-demand.tsx';
import { useValue, Value } from '../../ui/value.ts';
import './appearance.css';

const ColouringFields = onDemand(() => import('./colouring-fields.tsx'), 'ColouringFields');
const FilterFields = onDemand(() => import('./filter-fields.tsx'), 'FilterFields');
const PictureDialog = onDemand(() => import('./picture-dialog.tsx'), 'PictureDialog');
const PictureFields = onDemand(() => import('./picture-fields.tsx'), 'PictureFields');

const CAMERA = 'M3 8h4l2-3h6l2 3h4v11H3zM12 10a3 3 0 1 0 .01 0';

const savingOf = perPage(() => new Value(false));

export default {
  order: 10,

  start({ viewer }) {
    appearanceOf(viewer);
  },

  commands: (page) => [
    {
      label: 'Save a picture',
      about: 'A screenshot, or a plan to scale',
      button: { bar: 'tools', word: 'Picture', icon: CAMERA, last: true },
      run: () => savingOf(page).set(true),
    },
  ],

  Overlay({ page }) {
    return useValue(savingOf(page)) ? (
      <PictureDialog page={page} onClose={() => savingOf(page).set(false)} />
    ) : null;
  },

  scenePanels: [
    {
      title: 'Appearance',
      open: true,
      Body({ page }) {
        const datasets = page.viewer.datasets.filter(({ state }) => state !== 'failed');
        return (
          <>
            {datasets.length > 0 && <ColouringFields page={page} datasets={datasets} />}
            <PictureFields page={page} />
          </>
        );
      },
    },
  ],

  layerPanels: [
    {
      title: 'Colour and filters',
      open: true,
      when: ofType('points'),
      Body: ({ page, datasets }) => (
        <>
          <ColouringFields page={page} datasets={datasets} />
          {datasets.length === 1 && <FilterFields page={page} dataset={datasets[0]} />}
        </>
      ),
    },
  ],
} satisfies PageFeature;
