/** A glTF model of unit squares with an image each, and cameras that look at their texels. */

const WRAPS = { repeat: 10497, clamp: 33071, mirror: 33648 };

/**
 * The square at `[column, row]` reaches east from x = column, and south from y = -row. Its image's
 * top is to the north, and fills it `repeats` times each way.
 */
export function gltfOfSquares(squares) {
  const numbers = squares.flatMap(({ repeats = 1 }) => [
    0,
    0,
    0,
    repeats,
    repeats,
    0,
    repeats,
    repeats,
  ]);
  const corners = [0, 0, 0, 0, 0, 1, 1, 0, 0, 1, 0, 1];
  const bytes = Buffer.from(Float32Array.from([...corners, ...numbers]).buffer);
  const floats = { componentType: 5126, count: 4 };
  return JSON.stringify({
    asset: { version: '2.0' },
    extensionsUsed: ['KHR_materials_unlit'],
    scenes: [{ nodes: squares.map((_, index) => index) }],
    nodes: squares.map(({ at: [column, row] }, mesh) => ({ mesh, translation: [column, 0, row] })),
    meshes: squares.map((_, index) => ({
      primitives: [
        { mode: 5, attributes: { POSITION: 0, TEXCOORD_0: index + 1 }, material: index },
      ],
    })),
    materials: squares.map((_, index) => ({
      pbrMetallicRoughness: { baseColorTexture: { index } },
      extensions: { KHR_materials_unlit: {} },
    })),
    textures: squares.map((_, index) => ({ source: index, sampler: index })),
    samplers: squares.map(({ wrap = 'clamp' }) => ({ wrapS: WRAPS[wrap], wrapT: WRAPS[wrap] })),
    images: squares.map(({ uri }) => ({ uri })),
    accessors: [
      { bufferView: 0, ...floats, type: 'VEC3', min: [0, 0, 0], max: [1, 0, 1] },
      ...squares.map((_, index) => ({
        bufferView: 1,
        byteOffset: 32 * index,
        ...floats,
        type: 'VEC2',
      })),
    ],
    bufferViews: [
      { buffer: 0, byteLength: 48 },
      { buffer: 0, byteOffset: 48, byteLength: bytes.length - 48, byteStride: 8 },
    ],
    buffers: [
      {
        byteLength: bytes.length,
        uri: `data:application/octet-stream;base64,${bytes.toString('base64')}`,
      },
    ],
  });
}

/** Shows a square's texels from `[left, top]` on, one in each pixel. `side` is in texels. */
export function cameraOnTexels([column, row], side, [left, top], { width, height }) {
  const target = [column + (left + width / 2) / side, -row - (top + height / 2) / side, 0];
  const position = [target[0], target[1], height / 2 / side];
  return { position, target, fieldOfView: 90, projection: 'perspective' };
}

/** The largest difference in a channel between a picture and `expectedAt(x, y)`. */
export function largestDifference({ width, height, data }, expectedAt) {
  let largest = 0;
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const expected = expectedAt(x, y);
      for (let channel = 0; channel < 3; channel++)
        largest = Math.max(
          largest,
          Math.abs(data[4 * (y * width + x) + channel] - expected[channel]),
        );
    }
  }
  return largest;
}
