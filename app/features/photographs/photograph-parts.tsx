import { photographsOf, stationsOf } from '../../../engine/index.ts';
import type { Photograph } from '../../../engine/index.ts';
import type { Page } from '../../page.ts';
import type { DeferredParts } from '../../ui/deferred-feature.tsx';
import { useViewer } from '../../ui/hooks.ts';
import { addMarkups } from '../../ui/marks/markup.ts';
import { placeMarkers } from '../../ui/marks/place-markers.ts';
import type { Place } from '../../ui/marks/place-markers.ts';
import { PhotographCard } from './photograph-card.tsx';

const COLOUR = '#c3a6ff';

const show = ({ viewer, notices }: Page, photograph: Photograph): void =>
  void photographsOf(viewer).show(photograph).catch(notices.error);

/** One for each place that photographs were taken from. A station's own marker stands for its photographs. */
function placesOf({ viewer }: Page): Place[] {
  const [photographs, places] = [photographsOf(viewer), new Map<string, Place>()];
  const stations = stationsOf(viewer).list;
  for (const own of photographs.list) {
    const { name, position, layer: dataset } = own;
    const isMarked = stations.some(
      (station) => station.position && station.dataset === dataset && station.index === own.station,
    );
    if (position && dataset.visible && !isMarked && !places.has(`${position}`))
      places.set(`${position}`, { name, position, dataset, go: () => photographs.show(own) });
  }
  return [...places.values()];
}

export default {
  start: (page) => addMarkups(page, () => placeMarkers(page, COLOUR, placesOf(page)), page.tool),

  items(page) {
    const { list } = photographsOf(page.viewer);
    return [...new Set(list.map(({ layer }) => layer))].map((layer) => {
      const own = list.filter((photograph) => photograph.layer === layer);
      const key = `photographs ${page.viewer.layers.indexOf(layer)}`;
      return {
        key,
        kind: 'Photographs',
        name: `Photographs of ${layer.name}`,
        summary: `${own.length}`,
        inspect: () => <p class="muted">Choose a photograph from the list, or click its marker.</p>,
        members: () =>
          own.map((photograph) => ({
            key: `${key} ${photograph.index}`,
            kind: 'Photographs',
            name: photograph.name,
            summary: photograph.position ? photograph.projection : 'not calibrated',
            onSelect: () => show(page, photograph),
            inspect: () => (
              <button onClick={() => show(page, photograph)}>Show the photograph</button>
            ),
          })),
      };
    });
  },

  mapMarks: (page) =>
    placesOf(page).map(({ name, position }) => ({ name, colour: COLOUR, positions: [position] })),

  Overlay({ page }) {
    useViewer(page.viewer, 'change');
    const { current } = photographsOf(page.viewer);
    return current ? (
      <PhotographCard page={page} current={current} onShow={(own) => show(page, own)} />
    ) : null;
  },
} satisfies DeferredParts;
