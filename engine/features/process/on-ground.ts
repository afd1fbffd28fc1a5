import type { Box } from '../../base/box.ts';
import { identity, multiply, transformPoint } from '../../base/matrices.ts';
import type { Matrix } from '../../base/matrices.ts';
import type { Stretch } from '../../crs/horizontal-distortion.ts';
import type { PlacedModel } from '../../reading/placed-model.ts';
import type { QueryTree } from '../../reading/region-query.ts';
import type { RequestedOperation } from './model/operation.ts';

interface Job {
  readonly operation: RequestedOperation;
  readonly source: { readonly trees: readonly QueryTree[]; readonly stretch?: Stretch };
  readonly reference?: { readonly trees: readonly QueryTree[] };
  readonly model?: PlacedModel;
}

/** These take and give no length, so they work in the scene's coordinates as they are. */
const WITHOUT_LENGTHS: readonly string[] = ['outliers', 'localOutliers', 'smooth', 'normals'];

function scaledTree(tree: QueryTree, scaling: Matrix): QueryTree {
  const transform = multiply(scaling, (tree.placement.transform as Matrix) ?? identity());
  function boxOf(stored: Box): Box | undefined {
    const box = tree.boxOf(stored);
    return box && { min: transformPoint(scaling, box.min), max: transformPoint(scaling, box.max) };
  }
  return { ...tree, placement: { ...tree.placement, transform }, boxOf };
}

/** The job with the source's stretch divided out, so that its lengths are those on the ground. */
export function onGround<Own extends Job>(job: Own): Own {
  const { operation, source, reference, model } = job;
  const [alongX, alongY] = source.stretch ?? [1, 1];
  if ((alongX === 1 && alongY === 1) || WITHOUT_LENGTHS.includes(operation.kind)) return job;
  const scaling = identity()
    .with(0, 1 / alongX)
    .with(5, 1 / alongY);
  const treesOf = ({ trees }: Job['source']): QueryTree[] =>
    trees.map((tree) => scaledTree(tree, scaling));
  const towards = operation.kind === 'm3c2' && operation.towards;
  return {
    ...job,
    operation: towards ? { ...operation, towards: transformPoint(scaling, towards) } : operation,
    source: { ...source, trees: treesOf(source) },
    reference: reference && { ...reference, trees: treesOf(reference) },
    model: model && {
      ...model,
      positions: model.positions.map((value, at) => value * scaling[5 * (at % 3)]),
    },
  };
}
