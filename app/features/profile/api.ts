import { profilesOf } from '../../../engine/index.ts';
import type { Vec3 } from '../../../engine/index.ts';
import { perPage } from '../../page.ts';
import type { Page } from '../../page.ts';
import { rounded } from '../../ui/shapes/space.ts';
import { Value } from '../../ui/value.ts';

const LENGTH_PER_WIDTH = 50;

/** The index of the profile whose chart shows; -1 for none. */
export const selectedOf = perPage(() => new Value(-1));

export function addProfile(page: Page, corners: readonly Vec3[]): void {
  const profiles = profilesOf(page.viewer);
  const width = rounded(profiles.lengthOf({ corners, width: 1 }) / LENGTH_PER_WIDTH) || 1;
  profiles.set([...profiles.list, { corners, width }], 'Add a profile');
  selectedOf(page).set(profiles.list.length - 1);
}
