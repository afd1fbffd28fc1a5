import { expect, test } from 'vitest';
import { crsOfText } from '../../../engine/crs/crs-text.ts';
import { floatSchema } from '../../../engine/formats/schema.ts';
import { applySteps } from '../../../engine/points/edits/apply-steps.ts';
import { prepareSteps } from '../../../engine/points/edits/edit-log.ts';
import { Vertex } from '../../../engine/reading/vertex-layout.ts';
import { verticesOf } from '../../../engine/reading/worker/vertices.ts';
import { georeference } from '../../support/georeference.js';

const NAMES = ['nx', 'ny', 'nz'];
const schema = floatSchema(NAMES.map((name) => ({ name, type: 'f32' })));

// The textbook east, north and up at latitude 50 and longitude 10, and that place on WGS 84.
const [sinLat, cosLat, sinLon, cosLon] = [50, 10].flatMap((degrees) =>
  [Math.sin, Math.cos].map((of) => of((degrees * Math.PI) / 180)),
);
const EAST = [-sinLon, cosLon, 0];
const NORTH = [-sinLat * cosLon, -sinLat * sinLon, cosLat];
const UP = [cosLat * cosLon, cosLat * sinLon, sinLat];
const PLACE = UP.map(
  (part, axis) =>
    (6378137 * part * (axis === 2 ? 1 - 0.00669438 : 1)) / Math.sqrt(1 - 0.00669438 * sinLat ** 2),
);

const pointsWith = (normals, place = PLACE) => ({
  count: normals.length,
  positions: Float64Array.from(normals.flatMap(() => place)),
  attributes: new Map(
    NAMES.map((name, axis) => [name, Float32Array.from(normals, (own) => own[axis])]),
  ),
});

const placing = (code, place, frame) =>
  georeference({ crs: crsOfText(code), focus: { min: place, max: place } }, frame);

/** The two bytes of each octahedral normal, for which 127 is zero. */
async function drawnNormals(points, reprojection) {
  const { vertices } = await verticesOf(points, { schema, colourDepth: 0 }, { reprojection });
  return Array.from({ length: points.count }, (_, i) =>
    [0, 1].map((byte) => vertices[i * Vertex.BYTES + Vertex.SURFACE + byte]),
  );
}

test('the normals of a geocentric scan are drawn upright with it', async () => {
  const { reprojection } = await placing('EPSG:4978', PLACE);
  expect(await drawnNormals(pointsWith([UP, EAST, NORTH]), reprojection)).toEqual([
    [127, 127],
    [254, 127],
    [127, 254],
  ]);
});

test('normals of a scan in degrees keep their directions', async () => {
  const { reprojection } = await placing('EPSG:4326', [10, 50, 0]);
  const points = pointsWith([[0.48, 0.36, 0.8]], [10, 50, 0]);
  const expected = [0.48, 0.36].map((part) => Math.round(127 + (127 * part) / 1.64));
  expect(await drawnNormals(points, reprojection)).toEqual([expected]);
});

test('a quarter turn about the vertical turns geocentric normals from east to north', async () => {
  const { reprojection } = await placing('EPSG:4978', PLACE);
  const matrix = [0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
  const steps = [{ kind: 'place', from: reprojection, matrix, to: reprojection }];
  await prepareSteps(steps);
  const { attributes } = applySteps(pointsWith([EAST, UP]), schema, steps);
  NAMES.forEach((name, axis) => {
    expect(attributes.get(name)[0]).toBeCloseTo(NORTH[axis], 3);
    expect(attributes.get(name)[1]).toBeCloseTo(UP[axis], 3);
  });
});
