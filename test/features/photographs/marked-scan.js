/** Scans with photographs. Rays follow ASTM E2807, from pixel to direction, sharing no engine code. */
import { quat, vec3 } from 'gl-matrix';
import { PNG } from 'pngjs';
import { USUAL_FIELDS } from '../../support/e57-file.js';

const { cartesianX, cartesianY, cartesianZ } = USUAL_FIELDS;
export const POSITION_FIELDS = { cartesianX, cartesianY, cartesianZ };

/** `colourAt(x, y)` gives red, green and blue. */
export function pngOf(width, height, colourAt) {
  const png = new PNG({ width, height });
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) png.data.set([...colourAt(x, y), 255], 4 * (y * width + x));
  }
  return PNG.sync.write(png);
}

const SIZE = { imageWidth: 720, imageHeight: 360 };
const TURN = (2 * Math.PI) / 720;
const PINHOLE = {
  ...{ ...SIZE, focalLength: 0.02, pixelWidth: 5e-5, pixelHeight: 4e-5 },
  ...{ principalPointX: 350, principalPointY: 170 },
};
const LENS = { K1: -0.1, K2: 0.02, K4: 0.03, P1: 0.004, P2: -0.006 };
const OPEN_CV = { ...LENS, FX: 410, FY: 430, CX: 355.5, CY: 185.5, WIDTH: 720, HEIGHT: 360 };

/** OpenCV's own way to undistort: iterate from the distorted place. */
function undistortedRay(column, row) {
  const { K1, K2, K4, P1, P2, FX, FY, CX, CY } = OPEN_CV;
  const [u, v] = [(column - 0.5 - CX) / FX, (row - 0.5 - CY) / FY];
  let [x, y] = [u, v];
  for (let step = 0; step < 30; step++) {
    const r = x * x + y * y;
    const shrink = (1 + K4 * r) / (1 + K1 * r + K2 * r * r);
    [x, y] = [
      (u - 2 * P1 * x * y - P2 * (r + 2 * x * x)) * shrink,
      (v - P1 * (r + 2 * y * y) - 2 * P2 * x * y) * shrink,
    ];
  }
  return [x, -y, -1];
}

const around = (column, rise) => [
  Math.cos((360 - column) * TURN),
  Math.sin((360 - column) * TURN),
  rise,
];

export const CAMERAS = {
  pinhole: {
    numbers: PINHOLE,
    ray: (column, row) => [(column - 350) * 5e-5, (170 - row) * 4e-5, -0.02],
  },
  distorted: {
    kind: 'pinhole',
    numbers: PINHOLE,
    more: {
      'dist:distortion': Object.fromEntries(
        Object.entries(OPEN_CV).map(([name, value]) => [`dist:CV_${name}`, value]),
      ),
    },
    ray: undistortedRay,
  },
  spherical: {
    numbers: { ...SIZE, pixelWidth: TURN, pixelHeight: TURN },
    ray: (column, row) => around(column, Math.tan((180 - row) * TURN)),
  },
  cylindrical: {
    numbers: { ...SIZE, pixelWidth: TURN, pixelHeight: 0.001, radius: 0.15, principalPointY: 200 },
    ray: (column, row) => around(column, ((200 - row) * 0.001) / 0.15),
  },
};

export const SITE = [500_000, 5_400_000, 300];
const named = (names, values) => Object.fromEntries(values.map((own, at) => [names[at], own]));

export const poseXml = (position, turn = [0, 0, 0, 1]) => ({
  rotation: named('xyzw', turn),
  translation: named('xyz', position),
});

export const imageXml = (name, pose, pngImage, { kind = name, numbers, more } = CAMERAS[name]) => ({
  ...{ guid: name, name, associatedData3DGuid: 'scan-0', pose },
  [`${kind}Representation`]: { pngImage, ...numbers },
  ...more,
});

/** The corners between pixels at which each photograph has a white square of 4 x 4. */
const MARKS = [
  [130, 120],
  [400, 200],
  [620, 250],
];

/** One station at map coordinates, with a tilted camera of each kind and a point behind each mark. */
export function markedScan() {
  const isMark = (x, y) => MARKS.some(([u, v]) => Math.max(u - x - 1, x - u, v - y - 1, y - v) < 2);
  const png = pngOf(720, 360, (x, y) => (isMark(x, y) ? [255, 255, 255] : [0, 0, 0]));
  const photographs = Object.entries(CAMERAS).map(([name, { ray, kind }], index) => {
    const tilt = (kind ?? name) === 'pinhole' ? 80 : 12;
    const turn = quat.fromEuler([], tilt, 7, 40 + 85 * index);
    const position = vec3.add([], SITE, [0.3 * index, -0.2, 0.1]);
    const marks = MARKS.map((mark) => {
      const direction = vec3.normalize([], vec3.transformQuat([], ray(...mark), turn));
      return vec3.scaleAndAdd([], position, direction, 20);
    });
    return { name, position, marks, xml: imageXml(name, poseXml(position, turn), png) };
  });
  const points = photographs
    .flatMap(({ marks }) => marks)
    .map((mark) => named('xyz', vec3.subtract([], mark, SITE)));
  const scans = [{ points, fields: POSITION_FIELDS, about: { name: 'Hall', pose: poseXml(SITE) } }];
  return { png, photographs, scans, images: photographs.map(({ xml }) => xml) };
}
