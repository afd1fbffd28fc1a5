/** The rows of the scene list for scans, folders of scans, and layers of other types. */
import { describeCrs, renameGroup, renameLayer } from '../../../engine/index.ts';
import type { Dataset } from '../../../engine/index.ts';
import type { Page, SceneItem } from '../../page.ts';
import { groupsOf } from '../../ui/dataset-groups.ts';
import type { DatasetGroup } from '../../ui/dataset-groups.ts';
import { isBusy } from '../../ui/dataset-states.ts';
import { typeOf } from '../../ui/inspecting.ts';
import { onDemand } from '../../ui/on-demand.tsx';
import { GroupStatus } from './group-status.tsx';
import { LayerStatus } from './layer-status.tsx';

const StatementButton = onDemand(() => import('./warnings.tsx'), 'StatementButton');

function kindOf({ features }: Page, layer: Dataset): string {
  const type = typeOf(layer);
  if (type === 'points') return 'Open scans';
  const named = features.find(({ layerKinds = {} }) => Object.hasOwn(layerKinds, type));
  return named?.layerKinds![type] ?? 'Other layers';
}

function actionsFor(page: Page, all: readonly Dataset[]): Omit<SceneItem, 'key' | 'name'> {
  const { viewer } = page;
  const layers = all.filter(({ state }) => state !== 'failed');
  const shown = layers.filter(({ visible }) => visible).length;
  return {
    kind: kindOf(page, all[0]),
    layers,
    visible: shown > 0 && (shown === layers.length || 'partly'),
    busy: all.some(isBusy),
    failed: layers.length === 0,
    show: (visible) => layers.forEach((own) => (own.visible = visible)),
    zoomTo: () => viewer.zoomTo(...layers),
    remove: () => all.forEach((own) => viewer.remove(own)),
    inspect: () =>
      layers.length > 0 &&
      /^(points|mesh|ifc|drawing)$/.test(typeOf(layers[0])) && (
        <>
          {all.length === 1 && <p class="muted">Coordinate system: {describeCrs(all[0].crs)}</p>}
          <StatementButton page={page} datasets={layers} />
        </>
      ),
  };
}

const layerItem = (page: Page, layer: Dataset): SceneItem => ({
  ...actionsFor(page, [layer]),
  key: layer,
  name: layer.name,
  rename: (name) => renameLayer(page.viewer, layer, name),
  status: () => <LayerStatus page={page} dataset={layer} />,
});

const urgency = ({ error, warnings }: Dataset): number => (error ? 2 : Math.sign(warnings.length));

const groupItem = (page: Page, { name, datasets }: DatasetGroup): SceneItem => ({
  ...actionsFor(page, datasets),
  key: `folder ${name}`,
  name,
  rename(to) {
    renameGroup(page.viewer, name, to);
    page.selected.set(`folder ${to}`);
  },
  status: (unfolded) => <GroupStatus name={name} datasets={datasets} unfolded={unfolded} />,
  members: () =>
    datasets.toSorted((a, b) => urgency(b) - urgency(a)).map((own) => layerItem(page, own)),
});

export function layerItems(page: Page): SceneItem[] {
  const { datasets, layers } = page.viewer;
  return [
    ...groupsOf(datasets).map((group) =>
      group.datasets.length > 1 ? groupItem(page, group) : layerItem(page, group.datasets[0]),
    ),
    ...layers.filter(({ type }) => type !== 'points').map((own) => layerItem(page, own)),
  ];
}
