import { mat4, vec4 } from 'gl-matrix';

/**
 * Draws every point as one pixel with a depth test, on the CPU and in float64.
 * It shares nothing with the engine. Points have 8-bit `red`, `green` and `blue`.
 */
export function bruteForce(
  points,
  { position, target, fieldOfView = 50 },
  { width, height },
  background,
) {
  const lens = mat4.perspective([], (fieldOfView * Math.PI) / 180, width / height, 1e-3, 1e7);
  const matrix = mat4.multiply([], lens, mat4.lookAt([], position, target, [0, 0, 1]));
  const depths = new Float64Array(width * height).fill(Infinity);
  const data = new Uint8Array(4 * width * height).map((_, at) => [...background, 255][at % 4]);
  for (const point of points) {
    const [x, y, , w] = vec4.transformMat4([], [point.x, point.y, point.z, 1], matrix);
    const [column, row] = [
      Math.floor(((1 + x / w) * width) / 2),
      Math.floor(((1 - y / w) * height) / 2),
    ];
    const pixel = row * width + column;
    if (!(w > 0 && column >= 0 && column < width && row >= 0 && row < height) || w >= depths[pixel])
      continue;
    depths[pixel] = w;
    data.set([point.red, point.green, point.blue], 4 * pixel);
  }
  return { width, height, data, covered: depths.filter(Number.isFinite).length / depths.length };
}
