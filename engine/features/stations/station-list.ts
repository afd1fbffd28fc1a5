import { diagonalOf, distanceToBox } from '../../base/box.ts';
import type { Box, Vec3 } from '../../base/box.ts';
import { NO_POSE } from '../../formats/poses.ts';
import type { Pose, Schema } from '../../formats/schema.ts';
import { poseAfterMerging } from '../../reading/photograph-refs.ts';
import type { Rgb } from '../../scene/appearance.ts';
import type { Dataset } from '../../scene/dataset.ts';
import { poseInScene } from '../../scene/pose-in-scene.ts';
import type { SceneDataset } from '../../scene/scene-dataset.ts';

/** One set-up of a scanner, as it is now. The list makes a new one after each change. */
export interface Station {
  readonly dataset: Dataset;
  /** The `scanIndex` of its points. */
  readonly index: number;
  readonly name: string;
  /** Where the scanner stood, in true scene coordinates. Absent if the file does not say. */
  readonly position?: Vec3;
  readonly visible: boolean;
  readonly tint?: Rgb;
}

export const STATION = 'scanIndex';

/**
 * A station without a pose stood at the origin, unless its points were posed before they were
 * written. That shows in an origin far from the points, or in several stations that share it.
 */
function posesOf({ poses = [] }: Schema, focus: Box): (Pose | undefined)[] {
  const isAtOrigin =
    poses.filter((pose) => !pose).length === 1 &&
    distanceToBox(focus, [0, 0, 0]) < 2 * diagonalOf(focus);
  return poses.map((pose) => pose ?? (isAtOrigin ? NO_POSE : undefined));
}

export function stationsIn(dataset: SceneDataset): Station[] {
  const { facts } = dataset;
  const { draft, trees, style } = facts;
  const hidden = new Set(
    style.filters.flatMap(({ attribute, except = [] }) => (attribute === STATION ? except : [])),
  );
  const parts = draft ? [{ info: draft, ref: {} }] : trees.map(({ ref }) => ({ ...ref, ref }));
  return parts.flatMap(({ info: { schema, focus }, ref }) => {
    const poses = posesOf(schema, focus);
    const names = schema.stations ?? [];
    // A file of one scan with no place is only a scan.
    if (names.length === 1 && !poses[0]) return [];
    return names.map((name, index) => {
      const pose = poses.at(index);
      const position = pose && poseInScene(facts, poseAfterMerging(ref, pose)).translation;
      const tint = style.stationTints?.[index];
      return { dataset, index, name, position, visible: !hidden.has(index), tint };
    });
  });
}
