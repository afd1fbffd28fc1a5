/** Gives each place a pane. */
import type { SceneLayer } from '../../scene/scene-layer.ts';
import { footprintsOf } from './footprints.ts';
import { MAX_PLACES } from './layout-state.ts';
import type { Choice } from './layout-state.ts';
import { placesOf } from './places.ts';

/** A layer in `judged` may change its pane. With `deliberate`, it joins whatever it lies on. */
export function panesByPlace(
  layers: readonly SceneLayer[],
  choices: readonly Choice[],
  judged: ReadonlySet<SceneLayer>,
  deliberate: boolean,
): Set<SceneLayer>[] {
  const paneOf = (layer: SceneLayer): number =>
    choices.findIndex((own) => own === 'all' || own.has(layer));
  const sites = footprintsOf(layers).map((site) =>
    judged.has(site.layer) || paneOf(site.layer) < 0
      ? { ...site, deliberate: deliberate || site.deliberate }
      : { ...site, pane: paneOf(site.layer) },
  );
  const places = placesOf(sites).map((own) => own.map((index) => sites[index].layer));
  // So many places on one map are the scattered tiles of a survey.
  if (places.length > MAX_PLACES && sites.every((own) => own.georeferenced))
    return [new Set(places.flat())];
  const rest = places.splice(MAX_PLACES - 1).flat();
  return [...places, rest].filter((own) => own.length > 0).map((own) => new Set(own));
}
