/** The operations on one cloud, from their settings. Each throws a `RangeError` for a wrong one. */
import type { Vec3 } from '../../../base/box.ts';
import { check, checkedTowards, checkLength } from './compare-settings.ts';
import type { Operation } from './operation.ts';

const MAX_NEIGHBOURS = 100;
const PLANE_NEIGHBOURS = 16;

function checkedNeighbours(count: number, least: number): number {
  const valid = Number.isInteger(count) && count >= least && count <= MAX_NEIGHBOURS;
  check(valid, 'neighbours', `a whole number from ${least} to ${MAX_NEIGHBOURS}`);
  return count;
}

export function outlierOperation({
  neighbours,
  ratio,
  sigmas,
}: {
  neighbours?: number;
  ratio?: number;
  sigmas?: number;
}): Operation {
  if (ratio === undefined && (sigmas ?? neighbours) !== undefined) {
    sigmas ??= 2;
    check(Number.isFinite(sigmas) && sigmas >= 0, 'sigmas', 'a number, 0 or more');
    return { kind: 'outliers', neighbours: checkedNeighbours(neighbours ?? 8, 1), sigmas };
  }
  ratio ??= 2.5;
  check(sigmas === undefined, 'sigmas', 'left out when ratio is given');
  check(Number.isFinite(ratio) && ratio >= 1, 'ratio', 'a number, 1 or more');
  return { kind: 'localOutliers', neighbours: checkedNeighbours(neighbours ?? 16, 3), ratio };
}

export function thinOperation(spacing: number): Operation {
  checkLength(spacing, 'spacing');
  return { kind: 'thin', spacing };
}

export const smoothOperation = (neighbours = PLANE_NEIGHBOURS): Operation => ({
  kind: 'smooth',
  neighbours: checkedNeighbours(neighbours, 3),
});

export const normalsOperation = ({
  neighbours = PLANE_NEIGHBOURS,
  towards,
}: {
  neighbours?: number;
  towards?: Vec3;
}): Operation => ({
  kind: 'normals',
  neighbours: checkedNeighbours(neighbours, 2),
  towards: checkedTowards(towards),
});
