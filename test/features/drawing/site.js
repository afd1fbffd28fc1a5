/** A red slope at map coordinates, seen from above at one metre a pixel, and drawings of it. */
import proj4 from 'proj4';
import { coloured, ply, sheet } from '../../support/painted-scenes.js';
import { dxfOf, point, record } from './dxf-text.js';

export const SITE = [512_345.5, 5_412_345.25, 300];
export const at = (x, y, z = 0) => [SITE[0] + x, SITE[1] + y, SITE[2] + z];
export const RED = [255, 0, 0];
export const groundAt = (x, y) => 0.2 * x + 3 * Math.sin(y / 10);
/** A roof stands this far over the ground, where x is between 10 and 20. */
export const ROOF = 8;

const pointAt = (x, y, z) => coloured({ x: SITE[0] + x, y: SITE[1] + y, z: SITE[2] + z }, RED);

export const SCAN = ply([
  ...sheet([-60, -50, 60, 50], 0.5, (x, y) => pointAt(x, y, groundAt(x, y))),
  ...sheet([10, -50, 20, 50], 0.5, (x, y) => pointAt(x, y, groundAt(x, y) + ROOF)),
]);

/** (x, y) is at column 80 + x and row 60 - y. */
export const ABOVE = {
  position: at(0, 0, 60),
  target: SITE,
  fieldOfView: 90,
  projection: 'orthographic',
};

const UTM = '+proj=utm +zone=32 +datum=WGS84';
export const PLOT = [
  [-40, -30],
  [40, -30],
  [40, 30],
  [-40, 30],
];

/** In degrees, and with no heights. */
export const PLOT_GEOJSON = JSON.stringify({
  type: 'Feature',
  properties: { stroke: '#00ff00' },
  geometry: {
    type: 'Polygon',
    coordinates: [
      [...PLOT, PLOT[0]].map((corner) => proj4(UTM).inverse(at(...corner).slice(0, 2))),
    ],
  },
});

/** A blue cable above the ground, a pipe below it, and a text. Its header's unit is wrong. */
export const SERVICES_DXF = dxfOf(
  [
    record('LINE', 8, 'Cables', ...point(10, at(-70, 10, 30)), ...point(11, at(70, 10, 30))),
    record('LINE', 8, 'Pipes', ...point(10, at(-70, -10, -40)), ...point(11, at(70, -10, -40))),
    record('TEXT', 8, 'Notes', ...point(10, at(-10, 32, 2)), 1, 'MANHOLE'),
  ],
  {
    header: [9, '$INSUNITS', 70, 4],
    layers: [
      ['Cables', 5],
      ['Pipes', 4],
      ['Notes', 7],
    ],
  },
);
