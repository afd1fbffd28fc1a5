/** The map itself. Loaded on demand, with Leaflet. */
import L from 'leaflet';
import { headingOf, locatorOf } from '../../../engine/index.ts';
import type { CameraState, Vec3, Viewer } from '../../../engine/index.ts';
import type { MapMark, Page } from '../../page.ts';
import type { BaseMap } from './base-map.tsx';
import 'leaflet/dist/leaflet.css';

export interface Plan {
  /** Whether it is on the Earth, and so can have a background. */
  readonly located: boolean;
  showTiles(baseMap: BaseMap | undefined, onError: () => void): void;
}

type Place = (position: Vec3) => L.LatLngTuple;

/** Web Mercator ends here. */
const MAX_LATITUDE = 85;
const WEDGE_PIXELS = 26;

/** Leaflet reads a string as HTML, and an element as it is. */
const plain = (text: string): HTMLElement =>
  Object.assign(document.createElement('span'), { textContent: text });

function creditOf({ credit, creditUrl: href }: BaseMap): string {
  const link = { textContent: credit, href, target: '_blank', rel: 'noopener' };
  return (href ? Object.assign(document.createElement('a'), link) : plain(credit)).outerHTML;
}

/** Longitude and latitude, if every footprint has them. */
async function onEarth(viewer: Viewer): Promise<Place | undefined> {
  const locator = locatorOf(viewer);
  const toLonLat = await locator.toLonLat();
  const corners = locator.footprints.flatMap((footprint) => footprint.corners);
  if (!toLonLat || corners.length === 0) return undefined;
  if (!corners.every((corner) => Math.abs(toLonLat(...corner)[1]) < MAX_LATITUDE)) return undefined;
  const [home] = toLonLat(...corners[0]);
  return (position) => {
    const [longitude, latitude] = toLonLat(...position);
    // Keeps a scene on the 180th meridian in one piece.
    return [latitude, longitude - 360 * Math.round((longitude - home) / 360)];
  };
}

function sceneLayers(viewer: Viewer, marks: MapMark[], place: Place): L.Layer[] {
  const footprints = locatorOf(viewer).footprints.map(({ dataset, corners }) => {
    const style = { className: 'footprint', dashArray: dataset.visible ? undefined : '4' };
    const polygon = L.polygon(corners.map(place), style).bindTooltip(plain(dataset.name), {
      sticky: true,
    });
    return polygon.on('click', () => viewer.zoomTo(dataset));
  });
  const shapes = marks.flatMap(({ name, colour, positions }) => {
    const line = positions.map(place);
    if (!line.flat().every(Number.isFinite)) return [];
    const style = { className: 'map-mark', color: colour, radius: 3 };
    const shape = line.length === 1 ? L.circleMarker(line[0], style) : L.polyline(line, style);
    return shape.bindTooltip(plain(name));
  });
  return [...footprints, ...shapes];
}

/** A wedge of a fixed size in pixels. A camera off the map is shown at its edge. */
function wedgeOf(map: L.Map, camera: CameraState, place: Place): L.LatLng[] {
  const [x, y, z] = camera.position;
  const heading = (headingOf(camera) * Math.PI) / 180;
  const ends = [place([x, y, z]), place([x + Math.sin(heading), y + Math.cos(heading), z])];
  if (!ends.flat().every(Number.isFinite)) return [];
  // Through the projection, as the grid's north is not the map's.
  const [eye, ahead] = ends.map((end) => map.project(end));
  const angle = Math.atan2(ahead.y - eye.y, ahead.x - eye.x);
  const { min, max } = map.getPixelBounds();
  const within = (axis: 'x' | 'y'): number =>
    Math.max(min![axis] + 4, Math.min(max![axis] - 4, eye[axis]));
  const tip = L.point(within('x'), within('y'));
  const half = (camera.fieldOfView * Math.PI) / 360;
  const arms = [angle - half, angle + half].map((own) =>
    tip.add([WEDGE_PIXELS * Math.cos(own), WEDGE_PIXELS * Math.sin(own)]),
  );
  return [tip, ...arms].map((corner) => map.unproject(corner));
}

/** Draws into `element`, framing the datasets that are open now, until `signal` aborts. */
export async function drawPlan(
  element: HTMLElement,
  page: Page,
  signal: AbortSignal,
): Promise<Plan | undefined> {
  const { viewer } = page;
  const earth = await onEarth(viewer);
  if (signal.aborted) return undefined;
  const place: Place = earth ?? (([x, y]) => [y, x]);
  const locator = locatorOf(viewer);
  const map = L.map(element, {
    ...(earth ? { minZoom: 0, maxZoom: 26 } : { crs: L.CRS.Simple, minZoom: -24, maxZoom: 20 }),
    zoomSnap: 0.25,
    // Leaflet throws if a map is removed during a zoom animation.
    zoomAnimation: false,
  });
  map.attributionControl.setPrefix(false);
  const corners = locator.footprints.flatMap((footprint) => footprint.corners.map(place));
  map.fitBounds(L.latLngBounds(corners.length > 0 ? corners : [[0, 0]]).pad(0.25));

  const scene = L.layerGroup().addTo(map);
  const cameras = L.polygon([], {
    className: 'camera',
    interactive: false,
    pane: 'markerPane',
  }).addTo(map);
  const drawCameras = (): void =>
    void cameras.setLatLngs(
      locator.cameras
        .map((own) => wedgeOf(map, own, place))
        .filter((own) => own.length > 0)
        .map((own) => [own]),
    );
  let drawn = '';
  function drawScene(): void {
    const marks = page.features.flatMap((feature) => feature.mapMarks?.(page) ?? []);
    const outlines = locator.footprints.map((own) => [
      own.corners,
      own.dataset.name,
      own.dataset.visible,
    ]);
    const now = JSON.stringify([outlines, marks]);
    if (now === drawn) return;
    drawn = now;
    scene.clearLayers();
    for (const layer of sceneLayers(viewer, marks, place)) scene.addLayer(layer);
  }
  drawScene();
  drawCameras();
  map.on('moveend', drawCameras);
  const stops = [viewer.on('change', drawScene), viewer.on('frame', drawCameras)];
  signal.addEventListener('abort', () => {
    for (const stop of stops) stop();
    map.remove();
  });

  let tiles: L.TileLayer | undefined;
  return {
    located: earth !== undefined,
    showTiles(baseMap, onError) {
      if (signal.aborted) return;
      tiles?.remove();
      if (!baseMap || !earth) return;
      const options = { attribution: creditOf(baseMap), maxNativeZoom: 19, maxZoom: 26 };
      tiles = L.tileLayer(baseMap.tiles, options).once('tileerror', onError).addTo(map);
    },
  };
}
