import { distance } from '../../base/vectors.ts';
import type { Core } from '../../core.ts';
import { checkedCamera } from '../../frame/camera.ts';
import type { CameraState } from '../../frame/camera.ts';
import { datasetNear, shownAt, shownView, trueView } from '../../frame/scene-point.ts';
import { checkedSpeed, steeredCamera } from '../../gpu/steered-camera.ts';
import { perViewerWithWork } from '../../saving/per-viewer.ts';
import { listOf } from '../../scene/check-shapes.ts';
import { shapeList } from '../../scene/shape-list.ts';
import { checkedText, UndoableList } from '../../scene/undoable-list.ts';
import type { Viewer } from '../../viewer.ts';
import { neighboursOf, shortestRoute } from './tour-graph.ts';
import { TourRide } from './tour-ride.ts';
import type { Ride } from './tour-ride.ts';
import { linkedWith, WAYPOINT, waypointOf } from './waypoint.ts';
import type { Waypoint } from './waypoint.ts';

export type { PathOptions, VideoOptions } from './video.ts';
export { playPath, recordPath } from './video.ts';
export type { Ride } from './tour-ride.ts';
export type { Waypoint } from './waypoint.ts';

export interface WaypointInput {
  readonly name?: string;
  /** A camera, such as `viewer.camera`. By default, the present view. */
  readonly view?: CameraState;
  /** The ids of its neighbours. By default, the waypoint that was added last. */
  readonly links?: readonly number[];
}

/** A graph of waypoints. A `place` is a waypoint's id or name. Every change can be undone. */
export interface Tour {
  readonly waypoints: readonly Waypoint[];
  /** Empty until it is given one. */
  name: string;
  /** False hides its waypoints and links in the page. */
  visible: boolean;
  /** The ride under way, if any. */
  readonly ride: Ride | undefined;
  /** Of a ride, in units a second. When undefined, an average link takes two seconds. */
  speed: number | undefined;
  add(waypoint?: WaypointInput): Waypoint;
  /** Puts a waypoint on the link between two others, which then leads through it. */
  insert(
    from: number | string,
    to: number | string,
    waypoint?: Omit<WaypointInput, 'links'>,
  ): Waypoint;
  /** Removes every waypoint, as one step. */
  clear(): void;
  update(id: number, change: WaypointInput): Waypoint;
  /** Removing a waypoint with two links joins its two neighbours. */
  remove(id: number): void;
  /** The views along the shortest way between two waypoints: a camera path. Throws if none. */
  route(from: number | string, to: number | string): CameraState[];
  /** Holds the camera to the links, starting at a waypoint: by default, the nearest. */
  enter(place?: number | string): Ride;
}

const LINK_SECONDS = 2;

function averageLink(graph: readonly Waypoint[]): number {
  const lengths = graph.flatMap((own) =>
    neighboursOf(graph, own).map((other) => distance(shownAt(own), shownAt(other))),
  );
  return lengths.reduce((sum, length) => sum + length, 0) / lengths.length || 1;
}

function createTour(core: Core): Tour {
  const { scene } = core;
  const store = new UndoableList(scene, WAYPOINT);
  const names = shapeList(
    scene,
    'tourNames',
    (list) =>
      listOf(list, ({ name, visible }) => ({
        name: checkedText(name, 'name'),
        ...(visible === false && { visible }),
      })),
    () => scene.touch(),
  );
  let riding: { ride: Ride; graph: readonly Waypoint[] } | undefined;
  let speed: number | undefined;
  scene.changed.on(() => riding?.graph !== store.items && riding?.ride.leave());

  function describe(change: Partial<Pick<Tour, 'name' | 'visible'>>, label: string): void {
    const { name = '', visible = true } = { ...names.list[0], ...change };
    names.set(name === '' && visible ? [] : [{ name, ...(!visible && { visible }) }], label);
  }

  function find(place: number | string): Waypoint {
    if (typeof place !== 'string') return store.get(place);
    const named = store.items.find(({ name }) => name && name === place);
    if (!named) throw new RangeError(`The tour has no place named "${place}".`);
    return named;
  }

  function placed(camera: CameraState): CameraState & Pick<Waypoint, 'dataset'> {
    const dataset = datasetNear(scene.datasets, checkedCamera(camera).target);
    return { ...trueView(camera, dataset), dataset };
  }

  function checked(given: Waypoint): Waypoint {
    const waypoint = waypointOf(given);
    for (const id of waypoint.links) store.get(id);
    return waypoint;
  }

  return {
    get waypoints() {
      return store.items;
    },
    get name() {
      return names.list[0]?.name ?? '';
    },
    set name(name) {
      describe({ name }, 'Rename the tour');
    },
    get visible() {
      return names.list[0]?.visible ?? true;
    },
    set visible(visible) {
      describe({ visible: Boolean(visible) }, `${visible ? 'Show' : 'Hide'} the tour`);
    },
    get ride() {
      return riding?.ride;
    },
    get speed() {
      return speed;
    },
    set speed(value) {
      speed = checkedSpeed(value);
      scene.touch();
    },
    add({ name = '', view = steeredCamera(core), links } = {}) {
      links ??= store.items.slice(-1).map(({ id }) => id);
      const waypoint = checked({ ...placed(view), id: store.nextId, name, links });
      store.commit('Add waypoint', linkedWith([...store.items, waypoint], waypoint));
      return waypoint;
    },
    insert(from, to, { name = '', view = steeredCamera(core) } = {}) {
      const [before, after] = [find(from), find(to)];
      if (!before.links.includes(after.id)) throw new RangeError('These waypoints are not linked.');
      const links = [before.id, after.id];
      const waypoint = checked({ ...placed(view), id: store.nextId, name, links });
      const unlinked = waypointOf({
        ...before,
        links: before.links.filter((id) => id !== after.id),
      });
      const place = 1 + Math.min(store.items.indexOf(before), store.items.indexOf(after));
      const graph = linkedWith(store.items, unlinked).toSpliced(place, 0, waypoint);
      store.commit('Insert waypoint', linkedWith(graph, waypoint));
      return waypoint;
    },
    clear() {
      if (store.items.length > 0) store.commit('Remove the tour', []);
    },
    update(id, change) {
      const before = store.get(id);
      const { name = before.name, links = before.links, view } = change;
      const waypoint = checked({ ...before, ...(view && placed(view)), name, links });
      store.commit('Change waypoint', linkedWith(store.items, waypoint));
      return waypoint;
    },
    remove(id) {
      const gone = store.get(id);
      let graph = linkedWith(store.items, { ...gone, links: [] }).filter((own) => own.id !== id);
      const [a, b, third] = neighboursOf(graph, gone);
      if (b && !third) graph = linkedWith(graph, waypointOf({ ...a, links: [...a.links, b.id] }));
      store.commit('Remove waypoint', graph);
    },
    route(from, to) {
      const route = shortestRoute(store.items, [[find(from), 0]], find(to));
      if (!route) throw new Error('No links lead from the one waypoint to the other.');
      return route.map((waypoint) => checkedCamera(shownView(waypoint, waypoint.dataset)));
    },
    enter(place) {
      const graph = store.items;
      if (graph.length === 0) throw new Error('The tour has no waypoints yet.');
      const camera = steeredCamera(core);
      const away = (own: Waypoint): number => distance(shownAt(own), camera.position);
      const start =
        place === undefined ? graph.toSorted((a, b) => away(a) - away(b))[0] : find(place);
      const usual = averageLink(graph) / LINK_SECONDS;
      riding?.ride.leave();
      const onLeave = (): void => (riding = undefined);
      const ride = new TourRide(core, camera, {
        graph,
        start,
        find,
        onLeave,
        speed: () => speed ?? usual,
      });
      riding = { ride, graph };
      scene.touch();
      return ride;
    },
  };
}

export const tourOf: (viewer: Viewer) => Tour = perViewerWithWork(createTour);
