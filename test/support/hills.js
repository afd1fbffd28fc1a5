import { lasFile } from './las-file.js';
import { seededRandom } from './random.js';

/** A LAS file of a square of rolling ground whose south-west corner is `at`. */
export function hill({ at = [0, 0, 0], side = 10, count = 1000, seed = 1 } = {}) {
  const random = seededRandom(seed);
  const [red, green] = [random(), random()].map((share) => Math.floor(65535 * share));
  const points = Array.from({ length: count }, () => {
    const [u, v] = [random(), random()];
    const height = (side * (1 + Math.sin(5 * u + seed) * Math.cos(4 * v))) / 8;
    const blue = Math.floor(65535 * u);
    return { x: at[0] + side * u, y: at[1] + side * v, z: at[2] + height, red, green, blue };
  });
  return lasFile(points, { offset: at });
}
