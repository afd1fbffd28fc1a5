/** A made-up room of 6 by 4 by 2.5 m that is turned by 30 degrees, with a door and a round column. */
import { seededRandom } from './random.js';

export const ROOM_ORIGIN = [500_000, 5_400_000, 100];
const [COS, SIN] = [Math.cos(Math.PI / 6), Math.sin(Math.PI / 6)];

/** From the room's own axes to the map's. */
export const onMap = (u, v, height = 0) => [
  ROOM_ORIGIN[0] + u * COS - v * SIN,
  ROOM_ORIGIN[1] + u * SIN + v * COS,
  ROOM_ORIGIN[2] + height,
];

const [RED, GREEN, BLUE, GREY] = [
  [200, 0, 0],
  [0, 200, 0],
  [0, 0, 200],
  [120, 120, 120],
];

/** The door is from u = 2 to 3 in the near wall. The far wall is blue, with a red panel from u = 1 to 2. */
export function roomPoints(pointsPerSquareMetre) {
  const random = seededRandom(3);
  const points = [];
  function cover(area, placeOf, classification = 6) {
    for (let count = 0; count < area * pointsPerSquareMetre; count++) {
      const [u, v, height, colour] = placeOf(random(), random()) ?? [];
      if (!colour) continue;
      const [x, y, z] = onMap(u, v, height).map((own) => own + 0.006 * (random() - 0.5));
      const [red, green, blue] = colour.map((own) => 257 * own);
      points.push({ x, y, z, red, green, blue, classification });
    }
  }
  cover(15, (a, b) => (a > 2 / 6 && a < 3 / 6 ? undefined : [6 * a, 0, 2.5 * b, GREEN]));
  cover(15, (a, b) => [
    6 * a,
    4,
    2.5 * b,
    a > 1 / 6 && a < 2 / 6 && b > 0.4 && b < 0.8 ? RED : BLUE,
  ]);
  for (const u of [0, 6]) cover(10, (a, b) => [u, 4 * a, 2.5 * b, GREY]);
  cover(24, (a, b) => [6 * a, 4 * b, 0, GREY], 2);
  const turn = 2 * Math.PI;
  cover(5, (a, b) => [4 + 0.3 * Math.cos(turn * a), 2 + 0.3 * Math.sin(turn * a), 2.5 * b, GREEN]);
  return points;
}
