/** Decides which nodes each photograph colours, and which can hide them from it. */
import { centreOf, diagonalOf, distanceToBox } from '../../../base/box.ts';
import type { Box } from '../../../base/box.ts';
import { dot, normalise, subtract } from '../../../base/vectors.ts';
import type { PhotographInfo } from '../../../formats/photographs.ts';
import { axesOf } from '../../../formats/poses.ts';
import { lensOf } from './lens.ts';

export interface PlacedNode {
  readonly box: Box;
  /** The gaps that the nodes above it leave. */
  readonly parentSpacing: number;
}

export interface SamplingPlan {
  /** Places in the list of nodes. */
  readonly targets: number[];
  readonly occluders: number[];
  /** Of its depth map. */
  readonly cellsPerRadian: number;
}

/** A node takes colour only from about this many places, which bounds the work for a long survey. */
const NEAREST_PLACES = 8;
const DEPTH_MAP_SIDE = 2048;

/** A test that fails only for boxes that a pinhole camera cannot see. */
function viewTestOf({ pose, camera }: PhotographInfo): (box: Box) => boolean {
  const { projection, centre, focal, distortion } = lensOf(camera);
  if (projection !== 'pinhole') return () => true;
  const [x, y] = centre.map((own, axis) => (Math.abs(own - 0.5) + 0.5) / focal[axis]);
  const halfAngle = distortion.some(Boolean) ? Math.PI / 2 : Math.atan(Math.hypot(x, y));
  const backwards = normalise(axesOf(pose)[2]);
  return (box) => {
    const arm = subtract(pose.translation, centreOf(box));
    const sine = diagonalOf(box) / 2 / Math.hypot(...arm);
    return !(Math.acos(dot(normalise(arm), backwards)) - Math.asin(sine) > halfAngle);
  };
}

/** For each node, how far away a photograph of it may be. */
function reachesOf(photographs: readonly PhotographInfo[], nodes: readonly PlacedNode[]): number[] {
  const tests = photographs.map(viewTestOf);
  const places = photographs.map(({ pose }) =>
    pose.translation.map((own) => own.toFixed(1)).join(),
  );
  return nodes.map(({ box }) => {
    const distances = new Map<string, number>();
    photographs.forEach(({ pose }, index) => {
      if (tests[index](box)) distances.set(places[index], distanceToBox(box, pose.translation));
    });
    const sorted = Float64Array.from(distances.values()).sort();
    return (sorted.at(NEAREST_PLACES - 1) ?? Infinity) + diagonalOf(box) / 2;
  });
}

/** Returns the function that plans for one of the photographs, so that no two plans need be held at once. */
export function planSampling(
  photographs: readonly PhotographInfo[],
  nodes: readonly PlacedNode[],
): (photograph: PhotographInfo) => SamplingPlan {
  const reaches = reachesOf(photographs, nodes);
  return (photograph) => {
    const { pose, camera } = photograph;
    const cellsPerRadian = DEPTH_MAP_SIDE * Math.min(...lensOf(camera).focal);
    const isInView = viewTestOf(photograph);
    const inView = [...nodes.keys()].filter((node) => isInView(nodes[node].box));
    const away = (node: number): number => distanceToBox(nodes[node].box, pose.translation);
    const targets = inView.filter((node) => away(node) <= reaches[node]);
    // Below gaps of one cell, a node adds nothing to the depth map.
    const occluders = inView.filter(
      (node) => nodes[node].parentSpacing * cellsPerRadian >= away(node),
    );
    return { targets, occluders, cellsPerRadian };
  };
}
