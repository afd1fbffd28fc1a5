import type { Vec3 } from '../base/box.ts';
import { transformPoint } from '../base/matrices.ts';
import { meaningOf } from '../formats/schema.ts';
import { SHARED_NODE_FIELDS } from '../reading/node-input.ts';
import type { EditsAndFilters } from '../reading/node-input.ts';
import type { DatasetFacts } from './dataset-facts.ts';
import type { PickedPoint } from './layer.ts';
import type { LayerGeometry, LayerHit, SceneLayer } from './scene-layer.ts';

/** Has workers read the exact values of the point nearest to a hit, in a tree or in a draft. */
export async function pickStoredPoint(
  dataset: SceneLayer<DatasetFacts, LayerGeometry & { drawing: EditsAndFilters }>,
  { position, nodes, samples = [] }: LayerHit,
  signal: AbortSignal,
): Promise<PickedPoint | null> {
  const { drawing, matrix } = dataset.derived;
  const placement = { reprojection: dataset.facts.reprojection, transform: matrix };
  const { pool } = dataset.owner;
  const task = { rank: 'overview', light: true, signal } as const;
  const found = await Promise.all([
    ...nodes.map(async ({ tree, node }) => {
      const nearest = await pool.run(
        'node.readNearestPoint',
        { ...drawing, tree: tree.ref, node: tree.hierarchy.record(node), placement, position },
        { ...task, shared: SHARED_NODE_FIELDS },
      );
      return { ...nearest, schema: tree.ref.info.schema };
    }),
    ...samples.map(async ({ shape, rows }) => ({
      ...(await pool.run('node.findNearestRow', { shape, rows, placement, position }, task)),
      schema: shape.schema,
    })),
  ]);
  const best = found.sort((a, b) => a.distance - b.distance).at(0);
  if (!best?.point.count) return null;
  const { positions, attributes } = best.point;

  const sourcePosition = [...positions] as Vec3;
  dataset.facts.projector?.forward(positions);
  const values = [...attributes].map(([name, [stored]]) => {
    const attribute = best.schema.attributes.find((own) => own.name === name);
    return [name, attribute ? meaningOf(attribute, stored) : Number(stored)];
  });
  return {
    position: transformPoint(dataset.facts.transform, [...positions] as Vec3),
    sourcePosition,
    attributes: Object.fromEntries(values),
    dataset,
  };
}
