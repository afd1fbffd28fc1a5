import type { Vec3 } from '../base/box.ts';
import type { Corridor } from '../points/corridor.ts';
import { boundsOfRegion } from '../points/region.ts';
import { cornersOf, lengthOf, listOf } from '../scene/check-shapes.ts';
import { fromAbove } from '../scene/clips.ts';
import type { Scene } from '../scene/scene.ts';
import { scaleOf } from './scene-unit.ts';

/** A strip along a line, seen from above. The corners' heights only say where it is drawn. */
export interface Profile {
  readonly corners: readonly Vec3[];
  /** In scene coordinates, like the corners. */
  readonly width: number;
  readonly name?: string;
}

const MAX_PROFILE_CORNERS = 1000;

export const checkedProfiles = (value: unknown): readonly Profile[] =>
  listOf(value, (profile) => {
    const corners = cornersOf(profile.corners, 2, 'A profile');
    if (corners.length > MAX_PROFILE_CORNERS) {
      throw new RangeError(`A profile can have at most ${MAX_PROFILE_CORNERS} corners.`);
    }
    const { name } = profile;
    const width = lengthOf(profile.width, 'The width of a profile');
    return { corners, width, ...(typeof name === 'string' && name && { name }) };
  });

/** Distances along the corridor allow for the stretch of the visible scans that it passes over. */
export function corridorOf(scene: Scene, { corners, width }: Profile): Corridor {
  const corridor = { kind: 'corridor', line: fromAbove(corners), width } as const;
  const { min, max } = boundsOfRegion(corridor);
  const visible = scene.datasets.filter((dataset) => dataset.visible);
  const crossed = visible.filter(({ bounds }) =>
    [0, 1].every((axis) => bounds.min[axis] <= max[axis] && bounds.max[axis] >= min[axis]),
  );
  return { ...corridor, stretch: scaleOf(scene, crossed.length > 0 ? crossed : visible).stretch };
}
