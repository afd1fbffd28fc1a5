import { navigationOf, shownAt } from '../../../engine/index.ts';
import type { ScenePoint } from '../../../engine/index.ts';
import type { Page } from '../../page.ts';
import type { Markup } from './markup.ts';

export interface Place extends ScenePoint {
  readonly name: string;
  go(): Promise<unknown>;
}

const MOST_MARKERS = 150;

/** Named markers for the places nearest to the camera, which a click goes to unless a tool is active. */
export function placeMarkers(page: Page, colour: string, places: readonly Place[]): Markup[] {
  const eye = navigationOf(page.viewer).camera.position;
  const away = (place: Place): number =>
    Math.hypot(...shownAt(place).map((own, axis) => own - eye[axis]));
  const nearest =
    places.length > MOST_MARKERS ? places.toSorted((a, b) => away(a) - away(b)) : places;
  return nearest.slice(0, MOST_MARKERS).map((place) => {
    const go = (): void => void place.go().catch(page.notices.error);
    const label = {
      text: place.name,
      among: [place],
      rank: 1,
      onClick: page.tool.get() ? undefined : go,
    };
    return { colour, dots: [place], lines: [], labels: [label] };
  });
}
