/** Height profiles. See `docs/cutting.md`. */
import { groundLengthOf } from '../../base/outline.ts';
import { checkedProfiles, corridorOf } from '../../frame/profile.ts';
import type { Profile } from '../../frame/profile.ts';
import { visibleScale } from '../../frame/scene-unit.ts';
import { perViewerWithWork } from '../../saving/per-viewer.ts';
import { regionOfClips } from '../../scene/clips.ts';
import type { BoxClip } from '../../scene/clips.ts';
import { shapeList } from '../../scene/shape-list.ts';
import type { ShapeList } from '../../scene/shape-list.ts';
import type { Viewer } from '../../viewer.ts';
import { meshesIn } from './meshes-in.ts';
import { queryProfile } from './profile-query.ts';
import type { ProfileOptions } from './profile-query.ts';

export interface Profiles extends ShapeList<Profile> {
  /** Every point along a profile that is shown: not hidden, clipped, filtered or deleted. */
  read(profile: Profile, options: ProfileOptions): Promise<void>;
  /** The length of its line on the ground, which is the greatest distance that `read` can give. */
  lengthOf(profile: Profile): number;
  /** Tints the points in a profile's corridor, or none. Each segment needs a clip that is not in use. */
  highlight(profile: Profile | undefined): void;
  /** Differs whenever `read` could give other points for the same profile. */
  readonly revision: string;
  /** The scene's unit of length in metres; undefined if the scans state none. */
  readonly metresPerUnit: number | undefined;
}

/** Taller than the Earth in any unit that scans use. */
const CORRIDOR_HEIGHT = 1e12;

const boxesAlong = ({ corners, width }: Profile): BoxClip[] =>
  corners.slice(1).flatMap(([x, y, z], index): BoxClip[] => {
    const [dx, dy] = [x - corners[index][0], y - corners[index][1]];
    if (dx === 0 && dy === 0) return [];
    return [
      {
        shape: 'box',
        mode: 'highlight',
        centre: [x - dx / 2, y - dy / 2, z],
        size: [Math.hypot(dx, dy), width, CORRIDOR_HEIGHT],
        rotation: [0, 0, (Math.atan2(dy, dx) * 180) / Math.PI],
      },
    ];
  });

export const profilesOf: (viewer: Viewer) => Profiles = perViewerWithWork(
  ({ scene, signal: disposed }) => {
    const profiles = shapeList(scene, 'profiles', checkedProfiles, () => scene.touch());
    return {
      set: profiles.set,
      preview: profiles.preview,
      get list() {
        return profiles.list;
      },
      async read(profile, options) {
        const signal = options.signal ? AbortSignal.any([options.signal, disposed]) : disposed;
        await queryProfile(scene, checkedProfiles([profile])[0], { ...options, signal });
      },
      lengthOf(profile) {
        const { line, stretch } = corridorOf(scene, checkedProfiles([profile])[0]);
        return line
          .slice(1)
          .reduce((sum, end, i) => sum + groundLengthOf(line[i], end, stretch), 0);
      },
      highlight(profile) {
        scene.update({ highlights: checkedProfiles(profile ? [profile] : []).flatMap(boxesAlong) });
      },
      get revision() {
        const shown = scene.datasets.filter(({ visible }) => visible);
        const keys = shown.map(({ id, derived, facts }) => [
          id,
          facts.state === 'ready',
          scene.serialOf(facts.edits),
          facts.style.filters,
          derived.matrix,
        ]);
        const meshes = meshesIn(scene).map(([mesh]) => mesh.derived.drawKey);
        return JSON.stringify([keys, meshes, regionOfClips(scene.facts.clips)]);
      },
      get metresPerUnit() {
        return visibleScale(scene).metresPerUnit;
      },
    };
  },
);

export type { ProfilePoints } from './profile-query.ts';
export type { Profile, ProfileOptions };
