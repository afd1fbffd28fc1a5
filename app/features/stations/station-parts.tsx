import { photographsOf, stationsOf } from '../../../engine/index.ts';
import type { Station } from '../../../engine/index.ts';
import { perPage } from '../../page.ts';
import type { Page, SceneItem } from '../../page.ts';
import type { DeferredParts } from '../../ui/deferred-feature.tsx';
import { addMarkups } from '../../ui/marks/markup.ts';
import { placeMarkers } from '../../ui/marks/place-markers.ts';
import type { Place } from '../../ui/marks/place-markers.ts';
import { Value } from '../../ui/value.ts';
import { setEvenLight, StationFields } from './station-fields.tsx';

const COLOUR = '#ffc857';

const markersShownOf = perPage(() => new Value(true));

/** A station with a photograph opens with it. */
function visit({ viewer }: Page, station: Station): Promise<boolean> {
  const photographs = photographsOf(viewer);
  const own = photographs.list.find(
    (each) => each.position && each.layer === station.dataset && each.station === station.index,
  );
  return own ? photographs.show(own) : stationsOf(viewer).visit(station);
}

const placesOf = (page: Page): Place[] =>
  stationsOf(page.viewer).list.flatMap(({ position, ...station }) =>
    position && station.visible && station.dataset.visible && markersShownOf(page).get()
      ? { ...station, position, go: () => visit(page, { ...station, position }) }
      : [],
  );

function rowOf(page: Page, group: string, station: Station, number: number): SceneItem {
  const go = (): void => void visit(page, station).catch(page.notices.error);
  return {
    key: `${group} ${number}`,
    kind: 'Stations',
    name: station.name,
    visible: station.visible,
    show: (visible) => stationsOf(page.viewer).setVisible(station, visible),
    zoomTo: station.position && go,
    inspect: () => (
      <StationFields page={page} stations={[station]} onVisit={station.position && go} />
    ),
  };
}

export default {
  start(page) {
    const markers = (): ReturnType<typeof placeMarkers> =>
      placeMarkers(page, COLOUR, placesOf(page));
    addMarkups(page, markers, markersShownOf(page), page.tool);
  },

  items(page) {
    const stations = stationsOf(page.viewer);
    const { list } = stations;
    return [...new Set(list.map(({ dataset }) => dataset))].map((dataset) => {
      const own = list.filter((station) => station.dataset === dataset);
      const key = `stations ${page.viewer.datasets.indexOf(dataset)}`;
      const shown = own.filter(({ visible }) => visible).length;
      return {
        key,
        kind: 'Stations',
        name: `Stations of ${dataset.name}`,
        summary: `${own.length}`,
        visible: shown > 0 && (shown === own.length || 'partly'),
        show: (visible) => own.forEach((station) => stations.setVisible(station, visible)),
        members: () => own.map((station, number) => rowOf(page, key, station, number)),
        inspect: () => <StationFields page={page} stations={own} />,
      };
    });
  },

  commands(page) {
    const [stations, markers] = [stationsOf(page.viewer), markersShownOf(page)];
    return [
      {
        label: 'Even out the light',
        about: 'Match colour and intensity where stations or scans overlap',
        pressed: stations.evenLight,
        run: () => void setEvenLight(page, !stations.evenLight),
      },
      {
        label: 'Station markers',
        pressed: markers.get(),
        run() {
          markers.set(!markers.get());
          page.refresh();
        },
      },
    ];
  },

  mapMarks: (page) =>
    placesOf(page).map(({ name, position }) => ({ name, colour: COLOUR, positions: [position] })),
} satisfies DeferredParts;
