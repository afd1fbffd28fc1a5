import { shownAt, tourOf } from '../../../engine/index.ts';
import type { Page, PageFeature } from '../../page.ts';
import { showJob } from '../../ui/inspecting.ts';
import { addMarkups } from '../../ui/marks/markup.ts';
import type { Label, Markup } from '../../ui/marks/markup.ts';
import { onDemand } from '../../ui/on-demand.tsx';
import { useValue } from '../../ui/value.ts';
import { zoomToPoints } from '../../ui/zoom-to-points.ts';
import { follow, startRiding, titleOf } from './riding.ts';
import { tourStateOf } from './state.ts';

const RideCard = onDemand(() => import('./ride-card.tsx'), 'RideCard');
const TourEditor = onDemand(() => import('./tour-editor.tsx'), 'TourEditor');
const RecordingDialog = onDemand(() => import('./video-export.tsx'), 'RecordingDialog');

function markups(page: Page): Markup[] {
  const { waypoints, ride, visible } = tourOf(page.viewer);
  const { editing, selected } = tourStateOf(page);
  if (!visible || (!ride && !editing.get())) return [];
  const lines = waypoints.flatMap((own) =>
    waypoints
      .filter(({ id }) => id > own.id && own.links.includes(id))
      .map((other) => [own, other] as const),
  );
  const labels = (ride ? ride.choices : waypoints).map((own): Label => {
    const onClick = (): void => (ride ? follow(page, own.id) : selected.set(own.id));
    return { text: titleOf(own), among: [own], rank: 1, onClick };
  });
  return [{ colour: '#8ee6a8', dots: waypoints, lines, labels: ride?.moving ? [] : labels }];
}

export default {
  order: 70,
  shortcuts: [['W or ↑, S or ↓', 'On a tour: go on the way you face, or stop and go back']],

  start(page) {
    startRiding(page);
    addMarkups(page, markups, tourStateOf(page).editing);
  },

  jobs: [
    {
      title: 'Tour',
      about: 'Link views into a path, ride it, and record a video',
      Body: TourEditor,
    },
  ],

  items(page) {
    const tour = tourOf(page.viewer);
    const { waypoints } = tour;
    if (waypoints.length === 0) return [];
    return [
      {
        key: 'tour',
        visible: tour.visible,
        show: (visible) => (tour.visible = visible),
        kind: 'Tours',
        name: tour.name || 'The tour',
        summary: `${waypoints.length} ${waypoints.length === 1 ? 'stop' : 'stops'}`,
        onSelect: () => showJob(page, 'Tour'),
        zoomTo: () => zoomToPoints(page, waypoints.map(shownAt)),
        rename: (name) => (tour.name = name),
        remove: () => tour.clear(),
      },
    ];
  },

  Overlay: ({ page }) => (
    <>
      {tourOf(page.viewer).ride && <RideCard page={page} />}
      {useValue(tourStateOf(page).recording) && <RecordingDialog page={page} />}
    </>
  ),
} satisfies PageFeature;
