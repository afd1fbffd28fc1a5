import { measurementsOf, shownAt } from '../../../engine/index.ts';
import type { PageFeature } from '../../page.ts';
import { addMarkups } from '../../ui/marks/markup.ts';
import { onDemand } from '../../ui/on-demand.tsx';
import { useValue } from '../../ui/value.ts';
import { zoomToPoints } from '../../ui/zoom-to-points.ts';
import { draftOf, startDrafting, TOOL } from './draft.ts';
import { headlineOf } from './readings.tsx';
import { measurementMapMarks, measurementMarkups } from './markups.ts';

const MeasureCard = onDemand(() => import('./measure-card.tsx'), 'MeasureCard');
const MeasurementDetails = onDemand(
  () => import('./measurement-details.tsx'),
  'MeasurementDetails',
);

const RULER = 'M3 16L16 3l5 5L8 21zM7 12l2 2M10 9l2 2M13 6l2 2';

export default {
  order: 30,
  shortcuts: [['M', 'Measure']],

  start(page) {
    measurementsOf(page.viewer);
    startDrafting(page);
    addMarkups(page, measurementMarkups, draftOf(page).points, draftOf(page).hovered);
  },

  mapMarks: measurementMapMarks,

  tools: [
    {
      id: TOOL,
      label: 'Measure',
      about: 'A point, a distance, an area, an angle or a volume',
      keys: 'M',
      button: { bar: 'tools', word: 'Measure', icon: RULER },
    },
  ],

  items(page) {
    const measurements = measurementsOf(page.viewer);
    return measurements.list.map((own) => ({
      key: `measurement ${own.id}`,
      visible: own.visible ?? true,
      show: (visible) => measurements.update(own.id, { visible }),
      kind: 'Measurements',
      name: own.name,
      summary: own.kind === 'point' ? undefined : headlineOf(own, measurements.unitOf(own.points)),
      zoomTo: () => zoomToPoints(page, own.points.map(shownAt)),
      rename: (name) => measurements.update(own.id, { name }),
      remove: () => measurements.remove(own.id),
      inspect: () => <MeasurementDetails page={page} of={own} />,
    }));
  },

  Overlay: ({ page }) => (useValue(page.tool) === TOOL ? <MeasureCard page={page} /> : null),
} satisfies PageFeature;
