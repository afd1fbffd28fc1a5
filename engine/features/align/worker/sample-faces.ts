import { Triangle } from '../../../points/triangle.ts';
import type { PlacedModel } from '../../../reading/placed-model.ts';

/** The steps of the R2 sequence, which covers a square evenly. */
const [STEP_U, STEP_V] = [0.7548776662466927, 0.5698402909980532];

/** `points` positions spread over a model's faces by area. */
export function sampleFaces(input: { model: PlacedModel; points: number }): Float64Array {
  const { positions, indices } = input.model;
  const face = new Triangle();
  const areas = new Float64Array(indices.length / 3).map(
    (_, triangle) => face.load(positions, indices, triangle).area || 0,
  );
  const areaOfPoint = areas.reduce((sum, area) => sum + area, 0) / input.points;
  const sample = new Float64Array(3 * input.points);
  let [point, passed] = [0, 0];
  areas.forEach((area, triangle) => {
    face.load(positions, indices, triangle);
    for (passed += area; (point + 0.5) * areaOfPoint < passed; point++) {
      const [u, v] = [(point * STEP_U) % 1, (point * STEP_V) % 1];
      for (let axis = 0; axis < 3; axis++) {
        sample[3 * point + axis] =
          u + v > 1 ? face.coordinateAt(1 - u, 1 - v, axis) : face.coordinateAt(u, v, axis);
      }
    }
  });
  return sample.slice(0, 3 * point);
}
