/** Generated scans, as lists of `[x, y, z]`. Two seeds give different points of the same surfaces. */
import { mat4, vec3 } from 'gl-matrix';
import { seededRandom } from '../../support/random.js';

const NOISE = 0.004;

function sampled(count, seed, pointOf) {
  const random = seededRandom(seed);
  return Array.from({ length: count }, () =>
    pointOf(random).map((value) => value + NOISE * (random() - 0.5)),
  );
}

/** The height of irregular mounds on 30 m square. */
function heightOfMounds(site) {
  const place = seededRandom(100 + site);
  const all = Array.from({ length: 45 }, () => [
    30 * place(),
    30 * place(),
    1 + 3 * place(),
    3 * place() - 1,
  ]);
  return (x, y) =>
    all.reduce(
      (sum, [u, v, width, height]) =>
        sum + height * Math.exp(-((x - u) ** 2 + (y - v) ** 2) / width),
      0,
    );
}

/** The part of the mounds from `west` to `east`. */
export function mounds({ count = 9000, seed, site = 1, west = 0, east = 30 }) {
  const heightAt = heightOfMounds(site);
  return sampled(count, seed, (random) => {
    const [x, y] = [west + (east - west) * random(), 30 * random()];
    return [x, y, heightAt(x, y)];
  });
}

/** The mounds as a model, with a vertex every quarter of a metre. */
export function moundsAsObj() {
  const [heightAt, side] = [heightOfMounds(1), 121];
  const places = Array.from({ length: side * side }, (_, at) => [at % side, Math.floor(at / side)]);
  const vertices = places.map(([x, y]) => `v ${x / 4} ${y / 4} ${heightAt(x / 4, y / 4)}`);
  const faces = places.flatMap(([x, y], at) =>
    x > 0 && y > 0 ? `f ${at - side} ${at - side + 1} ${at + 1} ${at}` : [],
  );
  return [...vertices, ...faces].join('\n');
}

export const floor = (seed) => sampled(6000, seed, (random) => [10 * random(), 10 * random(), 0]);

/** A floor and two walls, along x. */
export const corridor = (seed) =>
  sampled(9000, seed, (random) => {
    const [x, around] = [12 * random(), 7 * random() - 3];
    return around < 0 ? [x, 0, -around] : around < 2 ? [x, around, 0] : [x, 2, around - 2];
  });

export const MOTION = mat4.rotateZ([], mat4.fromTranslation([], [400, -250, 12]), 2.2);

export const asObjects = (points) => points.map(([x, y, z]) => ({ x, y, z }));

/** What a drone sees of a model: the highest point on each of many slanted lines of sight. */
export function scanOfModel({ positions, indices, bounds }) {
  const random = seededRandom(5);
  const cell = vec3.distance(bounds.min, bounds.max) / 110;
  const nearest = new Map();
  for (let at = 0; at < indices.length; at += 3) {
    const [a, b, c] = [0, 1, 2].map((own) => positions.subarray(3 * indices[at + own]).slice(0, 3));
    const area = vec3.length(vec3.cross([], vec3.sub([], b, a), vec3.sub([], c, a))) / 2;
    for (let left = (6 * area) / cell ** 2 - random(); left > 0; left--) {
      const [x, y, z] = vec3.lerp([], a, vec3.lerp([], b, c, random()), Math.sqrt(random()));
      for (const side of [-1, 1]) {
        const key = `${side} ${Math.floor((x + side * z) / cell)} ${Math.floor((y + side * z) / cell)}`;
        if (!(nearest.get(key)?.[2] > z)) nearest.set(key, [x, y, z]);
      }
    }
  }
  return [...nearest.values()].map((point) => point.map((own) => own + NOISE * (random() - 0.5)));
}
