/**
 * Generated sites of any size. Each is a generator of `count` points, in metres from `ORIGIN`
 * and rounded to millimetres. It yields the same object every time, with new values.
 */
import { seededRandom } from '../support/random.js';

export const ORIGIN = [601_000, 5_340_000, 170];

function place(point, x, y, z, [red, green, blue], shade, classification) {
  point.x = Math.round(1000 * x) / 1000;
  point.y = Math.round(1000 * y) / 1000;
  point.z = Math.round(1000 * z) / 1000;
  point.red = (red * shade) | 0;
  point.green = (green * shade) | 0;
  point.blue = (blue * shade) | 0;
  point.classification = classification;
  return point;
}

const newPoint = () => ({
  ...{ x: 0.5, y: 0.5, z: 0.5, red: 0, green: 0, blue: 0 },
  ...{ intensity: 0, classification: 0, pointSourceId: 1, gpsTime: 0.5 },
});

const chequer = (x, y, z) => ((x + 100) ^ (y + 100) ^ (2 * z + 0.5)) & 1;

/** A walled courtyard with eight buildings, from six stations: scanner order, 1/r² density. */
export function* terrestrial(count, seed = 1) {
  const [HALF, WALL, STATIONS, EYE] = [40, 14, 6, 1.7];
  const [GROUND, WALLS] = [
    [110, 135, 90],
    [205, 190, 160],
  ];
  const random = seededRandom(seed);
  const buildings = Array.from({ length: 8 }, (_, i) => {
    const [x, y] = [27 * Math.cos((i * Math.PI) / 4), 27 * Math.sin((i * Math.PI) / 4)];
    const [w, d] = [2 + 3 * random(), 2 + 3 * random()];
    const colour = [120 + 120 * random(), 90 + 90 * random(), 70 + 90 * random()];
    return { x0: x - w, x1: x + w, y0: y - d, y1: y + d, top: 3 + 8 * random(), colour };
  });

  /** The upright faces along a bearing, nearest first, ending with the wall. */
  function facesAlong(sx, sy, dx, dy) {
    const wall = Math.min((Math.sign(dx) * HALF - sx) / dx, (Math.sign(dy) * HALF - sy) / dy);
    const faces = [{ reach: wall, top: WALL, colour: WALLS }];
    for (const { x0, x1, y0, y1, top, colour } of buildings) {
      const [ax, bx, ay, by] = [(x0 - sx) / dx, (x1 - sx) / dx, (y0 - sy) / dy, (y1 - sy) / dy];
      const reach = Math.max(Math.min(ax, bx), Math.min(ay, by));
      const leave = Math.min(Math.max(ax, bx), Math.max(ay, by));
      if (reach > 0 && reach < leave) faces.push({ reach, top, colour });
    }
    return faces.sort((a, b) => a.reach - b.reach);
  }

  const point = newPoint();
  for (let station = 0, written = 0; station < STATIONS; station++) {
    const quota = Math.round((count * (station + 1)) / STATIONS) - written;
    const angle = ((station + 0.3) / STATIONS) * 2 * Math.PI;
    const [sx, sy] = [15 * Math.cos(angle), 15 * Math.sin(angle)];
    const rows = Math.ceil(Math.sqrt(quota / 2));
    const slopes = Float64Array.from({ length: rows }, (_, row) =>
      Math.tan(-0.6 + (1.2 * (row + 0.5)) / rows),
    );
    point.pointSourceId = station + 1;
    for (let done = 0; done < quota;) {
      const azimuth = (2 * Math.PI * (done + 0.5)) / quota + 0.001;
      const [dx, dy] = [Math.cos(azimuth), Math.sin(azimuth)];
      const faces = facesAlong(sx, sy, dx, dy);
      for (let row = 0, face = 0; row < rows && done < quota; row++, done++) {
        const slope = slopes[row];
        while (face < faces.length && EYE + faces[face].reach * slope > faces[face].top) face++;
        if (face === faces.length) break;
        const ground = EYE + faces[face].reach * slope < 0;
        const reach = (ground ? -EYE / slope : faces[face].reach) + 0.004 * (random() - 0.5);
        const x = sx + reach * dx;
        const y = sy + reach * dy;
        const z = EYE + reach * slope;
        const shade = 0.72 + 0.2 * chequer(x, y, z) + 0.08 * random();
        point.intensity = ((shade * 60000) / (1 + reach / 20)) | 0;
        yield place(point, x, y, z, ground ? GROUND : faces[face].colour, shade, ground ? 2 : 6);
      }
    }
    written += quota;
  }
}

/** Rolling fields with woods, in overlapping flight lines at 20 points a square metre. */
export function* aerial(count, seed = 1) {
  const LINES = 8;
  const [FIELD, WOOD] = [
    [150, 150, 95],
    [70, 110, 60],
  ];
  const random = seededRandom(seed);
  const side = Math.sqrt(count / 20);
  const swath = (1.3 * side) / LINES;
  const perSweep = Math.ceil(Math.sqrt(((count / LINES) * swath) / side));
  const point = newPoint();
  for (let i = 0; i < count; i++) {
    const line = Math.floor((i * LINES) / count);
    const along = (i * LINES) / count - line;
    const across = Math.abs(((i / perSweep) % 2) - 1) - 0.5;
    const x = (line % 2 ? 1 - along : along) * side + 0.05 * random();
    const y = ((line + 0.5) * side) / LINES + across * swath + 0.05 * random();
    const wooded = Math.sin(x / 47) * Math.sin(y / 61) > 0.45 && random() < 0.7;
    const z = 12 * Math.sin(x / 190) * Math.cos(y / 230) + (wooded ? 18 : 0.04) * random();
    point.intensity = (4000 * random()) | 0;
    point.pointSourceId = line + 1;
    point.gpsTime = 3.2e8 + 300 * line + i * 2.5e-6;
    yield place(point, x, y, z, wooded ? WOOD : FIELD, 0.8 + 0.2 * random(), wooded ? 5 : 2);
  }
}

export const ROOM = { side: 6, height: 3, perRow: 6 };

/** A floor of 36 closed rooms, each scanned evenly from the inside. */
export function* rooms(count, seed = 1) {
  const { side, height, perRow } = ROOM;
  const random = seededRandom(seed);
  const lengths = [side - 0.2, side - 0.2, height];
  const area = 2 * (lengths[0] * lengths[1] + (lengths[0] + lengths[1]) * height);
  const step = Math.sqrt((area * perRow * perRow) / count);
  const point = newPoint();
  const at = [0, 0, 0];
  for (let left = count, room = 0; left > 0; room = (room + 1) % perRow ** 2) {
    const [x0, y0] = [side * (room % perRow), side * Math.floor(room / perRow)];
    const colour = [140 + 110 * random(), 140 + 110 * random(), 140 + 110 * random()];
    for (let face = 0; face < 6; face++) {
      const [axis, a, b] = [0, 1, 2].map((turn) => ((face >> 1) + turn) % 3);
      at[axis] = (face & 1) * lengths[axis];
      for (let u = step / 2; u < lengths[a]; u += step) {
        for (let v = step / 2; v < lengths[b] && left > 0; v += step, left--) {
          at[a] = u + 0.3 * step * (random() - 0.5);
          at[b] = v + 0.3 * step * (random() - 0.5);
          yield place(
            point,
            x0 + at[0],
            y0 + at[1],
            at[2],
            colour,
            0.8 + 0.2 * chequer(u, v, 0),
            6,
          );
        }
      }
    }
  }
}

/** Shapes that have made other builders crawl or recurse for ever. */
const awkward = (position) =>
  function* (count, seed = 1) {
    const random = seededRandom(seed);
    const point = newPoint();
    for (let i = 0; i < count; i++) {
      const [x, y, z] = position(i, count, random);
      yield place(point, x, y, z, [200, 200, 200], random(), 1);
    }
  };

const onSheet = (u, v) => [100 * u, 100 * v, 3 * Math.sin(9 * u) * Math.cos(7 * v)];

export const AWKWARD = {
  identical: awkward(() => [1, 2, 3]),
  line: awkward((i) => [i / 1000, i / 1000, 0]),
  lattice: awkward((i, count) => {
    const side = Math.round(Math.cbrt(count));
    return [i % side, Math.floor(i / side) % side, Math.floor(i / side / side)];
  }),
  sorted: awkward((i, count, random) => onSheet(i / count, random())),
  shuffled: awkward((i, count, random) => onSheet(random(), random())),
  outlier: awkward((i, count, random) =>
    i === count >> 1 ? [1e6, 0, 0] : onSheet(i / count, random()),
  ),
};

export const SITES = { terrestrial, aerial, rooms, ...AWKWARD };
