/** The signed distance from each point of a tile to the faces of a model. */
import { TriangleTree } from '../../../points/triangle-tree.ts';
import type { SortedPoints } from '../../../points/worker/nearest.ts';
import type { PlacedModel } from '../../../reading/placed-model.ts';
import { addDeviation } from '../model/deviations.ts';
import type { Deviations } from '../model/deviations.ts';
import { widthOf } from '../model/operation.ts';
import type { FacesOperation } from '../model/operation.ts';

/** An entry goes when the worker forgets the model, which is a shared input. */
const trees = new WeakMap<PlacedModel, TriangleTree>();

/** Writes each point's distance, that distance or 0 if it is within the tolerance, and any element. */
export function measureToFaces(
  { positions, order }: SortedPoints,
  model: PlacedModel,
  operation: FacesOperation,
  values: Float32Array,
): Deviations {
  if (!trees.has(model)) trees.set(model, new TriangleTree(model.positions, model.indices));
  const [tree, width] = [trees.get(model)!, widthOf(operation)];
  const deviations: Deviations = new Map();
  values.fill(NaN);
  for (let point = 0, at = 0; point < order.length; point++, at += 3) {
    const distance = tree.signedDistance(
      positions[at],
      positions[at + 1],
      positions[at + 2],
      operation.maxDistance,
    );
    if (Number.isNaN(distance)) continue;
    const isWithin = Math.abs(distance) <= operation.tolerance;
    const element = model.elementOfTriangle?.[tree.triangle] ?? 0;
    const to = width * order[point];
    values[to] = distance;
    values[to + 1] = isWithin ? 0 : distance;
    if (operation.hasElements) values[to + 2] = element;
    addDeviation(deviations, element, distance, isWithin);
  }
  return deviations;
}
