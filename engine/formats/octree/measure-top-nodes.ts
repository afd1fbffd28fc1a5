/** Checks an octree's stated bounds and ranges against the points of its top nodes. */
import { AXES, boxOfPositions, grownBy, intersection, isEmpty, perAxis } from '../../base/box.ts';
import type { Box } from '../../base/box.ts';
import { joinNumbers } from '../../base/join-arrays.ts';
import { finiteRange, numbersOf } from '../columns.ts';
import type { Points } from '../columns.ts';
import { focusOf } from '../focus.ts';
import type { TreeInfo, ValueRange } from '../tree-format.ts';
import { measuredPositions } from '../unmeasured.ts';
import { boxOfCell } from './cells.ts';
import type { BoxFit } from './octree-page.ts';
import type { Octree } from './octree-reader.ts';

export interface SampledNode {
  readonly path: string;
  readonly points: Points;
}

/** Writers halve their cubes in floating point, each in an order of its own. */
const ARITHMETIC_ERROR = 2 ** -46;

const overshoot = (inner: Box, outer: Box, axis: number): number =>
  Math.max(0, outer.min[axis] - inner.min[axis], inner.max[axis] - outer.max[axis]);

function rangeOf(name: string, stated: ValueRange, nodes: readonly SampledNode[]): ValueRange {
  const seen = nodes.map(({ points }) => finiteRange(numbersOf(points.attributes.get(name)!)));
  return finiteRange([stated, ...seen].flatMap((range) => range ?? []));
}

export function measureTopNodes(
  { schema, cube, statedBounds, rounding, statedRanges }: Octree,
  nodes: readonly SampledNode[],
): Pick<TreeInfo, 'bounds' | 'focus' | 'ranges'> & { fit: BoxFit } {
  const boxes = nodes.map(({ points }) => boxOfPositions(points.positions));
  const error = perAxis((axis) => {
    const farthest = Math.max(Math.abs(cube.min[axis]), Math.abs(cube.max[axis]));
    return Math.abs(rounding[axis]) + ARITHMETIC_ERROR * farthest;
  });
  // Twice, as converters round again when they move a point to another node.
  const margin = perAxis((axis) => {
    const seen = nodes.map(({ path }, i) => overshoot(boxes[i], boxOfCell(cube, path), axis));
    return 2 * Math.max(error[axis], ...seen);
  });

  const whole = grownBy(cube, margin);
  const limit = intersection(grownBy(statedBounds, margin), whole);
  const trusted =
    !isEmpty(limit) &&
    boxes.every((box) => AXES.every((axis) => overshoot(box, limit, axis) === 0));
  const positions = joinNumbers(nodes.map(({ points }) => measuredPositions(points, schema)));
  const bounds = trusted ? intersection(grownBy(statedBounds, error), whole) : whole;
  return {
    fit: { margin, limit: trusted ? limit : whole },
    bounds,
    focus: positions.length > 0 ? focusOf(positions, schema) : bounds,
    ranges: schema.attributes.map(({ name }) =>
      rangeOf(name, statedRanges?.get(name) ?? null, nodes),
    ),
  };
}
