import type { JSX } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { profilesOf, shownAt } from '../../../engine/index.ts';
import type { PaneView, Profile, Vec3 } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { closed, CornerHandles, InPanes, Lines } from '../../ui/shapes/drawing.tsx';
import { moved, replaced } from '../../ui/shapes/space.ts';
import { useValue } from '../../ui/value.ts';
import { ProfilePanel } from './profile-panel.tsx';
import type { PlottedPoint } from './raster.ts';
import './profile.css';

/** The rectangle about each segment. */
const stripsOf = ({ corners, width }: Profile): Vec3[][] =>
  corners.slice(1).map((end, index) => {
    const start = corners[index];
    const angle = Math.atan2(end[1] - start[1], end[0] - start[0]);
    const side: Vec3 = [(-Math.sin(angle) * width) / 2, (Math.cos(angle) * width) / 2, 0];
    return closed([
      moved(start, side),
      moved(end, side),
      moved(end, side, -1),
      moved(start, side, -1),
    ]);
  });

/** The point that is under the pointer in the chart. */
function Cursor({ pane, point }: { pane: PaneView; point: PlottedPoint }): JSX.Element | null {
  const place = pane.datasets.includes(point.dataset) && pane.project(shownAt(point));
  return place ? <circle class="profile-cursor" cx={place[0]} cy={place[1]} r={7} /> : null;
}

export function ShownProfile({
  page,
  index,
  name,
  onClose,
}: PageProps & { index: number; name: string; onClose: () => void }): JSX.Element {
  const profiles = profilesOf(page.viewer);
  const profile = profiles.list[index];
  const idle = !useValue(page.tool);
  const [marked, mark] = useState<PlottedPoint>();
  useLayoutEffect(() => {
    profiles.highlight(profile);
    return () => profiles.highlight(undefined);
  }, [JSON.stringify(profile)]);
  const changed = (change: Partial<Profile>): readonly Profile[] =>
    replaced(profiles.list, index, { ...profile, ...change });
  const reshape = (corners: readonly Vec3[], done: boolean): void =>
    done
      ? profiles.set(changed({ corners }), 'Move a corner of the profile')
      : profiles.preview(changed({ corners }));
  return (
    <>
      <InPanes page={page}>
        {(pane) => (
          <>
            <Lines pane={pane} lines={stripsOf(profile)} faint />
            <Lines pane={pane} lines={[profile.corners]} />
            {marked && <Cursor pane={pane} point={marked} />}
            {idle && <CornerHandles pane={pane} corners={profile.corners} onChange={reshape} />}
          </>
        )}
      </InPanes>
      <ProfilePanel
        page={page}
        name={name}
        profile={profile}
        marked={marked}
        onMark={mark}
        onWidth={(width) => profiles.set(changed({ width }), 'Change the width of the profile')}
        onClose={onClose}
      />
    </>
  );
}
