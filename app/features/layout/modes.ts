/** Switches layouts with a first guess at what each pane should show. */
import { layoutOf } from '../../../engine/index.ts';
import type { LayoutMode, PaneChoice, Viewer } from '../../../engine/index.ts';
import { groupsOf } from '../../ui/dataset-groups.ts';
import type { DatasetGroup } from '../../ui/dataset-groups.ts';

export const MAX_PANES = 4;
/** A folder this small is more likely a few dates of a site than its tiles. */
const MAX_UNGROUPED = 8;

/** What a pane can be given: groups whole, unless there is nothing but one small group. */
export function choosable(viewer: Viewer): DatasetGroup[] {
  const datasets = viewer.layers.filter(({ state }) => state !== 'failed');
  const groups = groupsOf(datasets);
  if (groups.length > 1 || datasets.length > MAX_UNGROUPED) return groups;
  return datasets.map((own) => ({ key: own, name: own.name, datasets: [own] }));
}

const shownGroups = (viewer: Viewer): DatasetGroup[] =>
  choosable(viewer).filter(({ datasets }) => datasets.some(({ visible }) => visible));

/** Distributes the scans among the panes. A pane that gets none shows all. */
export function distributeScans(viewer: Viewer, count: number): PaneChoice[] {
  const shown = shownGroups(viewer);
  const hidden = viewer.layers.filter(({ visible }) => !visible);
  return Array.from({ length: count }, (_, pane) => {
    const own = shown
      .filter((_, index) => index % count === pane)
      .flatMap(({ datasets }) => datasets);
    // What is hidden must have a pane to appear in when it is shown again.
    return own.length === 0 ? 'all' : [...own, ...(pane === 0 ? hidden : [])];
  });
}

export type PageLayout = LayoutMode | 'places';

export function currentLayout(viewer: Viewer): PageLayout {
  const { mode, byPlace } = layoutOf(viewer);
  return byPlace ? 'places' : mode;
}

export function switchTo(viewer: Viewer, mode: PageLayout): void {
  const layout = layoutOf(viewer);
  if (mode === 'places') {
    layout.sideBySide();
    // Whoever asks for it wants to see even the scans of one place apart.
    if (!layout.byPlace) layout.arrange();
  } else if (mode === 'together') layout.together();
  else if (mode === 'arranged') layout.arrange();
  else if (mode === 'views') layout.views();
  else if (mode === 'swipe')
    layout.swipe(...(distributeScans(viewer, 2) as [PaneChoice, PaneChoice]));
  else {
    const scans = shownGroups(viewer).length;
    // Two panes of one scan are only of use from two places.
    if (scans < 2) layout.split(['all', 'all'], { linked: false });
    else layout.split(distributeScans(viewer, Math.min(MAX_PANES, scans)));
  }
}
