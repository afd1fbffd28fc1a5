import { profilesOf } from '../../../engine/index.ts';
import type { Page, PageFeature, SceneItem } from '../../page.ts';
import { useViewer } from '../../ui/hooks.ts';
import { unitOf } from '../../ui/numbers.ts';
import { onDemand } from '../../ui/on-demand.tsx';
import { PolylineTool } from '../../ui/shapes/polyline-tool.tsx';
import { useValue } from '../../ui/value.ts';
import { zoomToPoints } from '../../ui/zoom-to-points.ts';
import { addProfile, selectedOf } from './api.ts';

const ShownProfile = onDemand(() => import('./shown-profile.tsx'), 'ShownProfile');

const TOOL = 'profile';
const PEAKS = 'M3 20h18M3 15l5-8 4 6 3-3 6 6';

const nameOf = ({ viewer }: Page, index: number): string =>
  profilesOf(viewer).list[index].name ?? `Profile ${index + 1}`;

function items(page: Page): SceneItem[] {
  const profiles = profilesOf(page.viewer);
  const charted = selectedOf(page);
  return profiles.list.map((profile, index) => ({
    key: `profile ${index}`,
    kind: 'Profiles',
    name: nameOf(page, index),
    summary: profiles.lengthOf(profile).toFixed(2) + unitOf(profiles.metresPerUnit),
    visible: charted.get() === index,
    show: (visible) => charted.set(visible ? index : -1),
    onSelect: () => charted.set(index),
    zoomTo: () => zoomToPoints(page, profile.corners),
    rename: (name) =>
      profiles.set(profiles.list.with(index, { ...profile, name }), 'Rename the profile'),
    remove() {
      charted.set(-1);
      page.selected.set(undefined);
      profiles.set(profiles.list.toSpliced(index, 1), 'Remove the profile');
    },
    inspect: () => <p class="muted">Its chart, its width and its export are below the picture.</p>,
  }));
}

export default {
  order: 51,

  start(page) {
    profilesOf(page.viewer);
    selectedOf(page).subscribe(page.refresh);
  },

  items,

  tools: [
    {
      id: TOOL,
      label: 'Draw a height profile',
      about: 'A cross-section along a line',
      button: { bar: 'tools', word: 'Profile', icon: PEAKS },
    },
  ],

  Overlay({ page }) {
    useViewer(page.viewer, 'change');
    const index = useValue(selectedOf(page));
    if (useValue(page.tool) === TOOL) {
      return (
        <PolylineTool page={page} kind="line" onFinish={(corners) => addProfile(page, corners)} />
      );
    }
    return profilesOf(page.viewer).list[index] ? (
      <ShownProfile
        key={index}
        page={page}
        index={index}
        name={nameOf(page, index)}
        onClose={() => selectedOf(page).set(-1)}
      />
    ) : null;
  },
} satisfies PageFeature;
