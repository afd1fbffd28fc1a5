import { editingOf } from '../../../engine/index.ts';
import type { PageFeature } from '../../page.ts';
import { onDemand } from '../../ui/on-demand.tsx';
import { onShortcut } from '../../ui/pointer-and-keys.ts';
import { useValue } from '../../ui/value.ts';
import { activeSelection, attempt, editStateOf, TOOL } from './state.ts';

const JobProgress = onDemand(() => import('./select-card.tsx'), 'JobProgress');
const SelectCard = onDemand(() => import('./select-card.tsx'), 'SelectCard');
const Trace = onDemand(() => import('./select-card.tsx'), 'Trace');
const EditList = onDemand(() => import('./edit-list.tsx'), 'EditList');
const SelectionList = onDemand(() => import('./selection-list.tsx'), 'SelectionList');

const LASSO =
  'M7 15c-3-1-4-3-4-5c0-3 4-6 9-6s9 3 9 6s-4 6-9 6h-2M10 16a2 2 0 1 1-4 0a2 2 0 0 1 4 0M8 18c0 2-1 3-3 3';

export default {
  order: 55,
  shortcuts: [
    ['B', 'Select points; Alt subtracts, Ctrl + drag orbits'],
    ['Delete', 'Delete the selected points'],
  ],

  start(page) {
    editingOf(page.viewer);
    void import('./pointer.ts').then(({ followPointer }) => followPointer(page));
    const { chosen } = editStateOf(page);
    chosen.subscribe(() => {
      if (!chosen.get() || page.tool.get() !== TOOL) return;
      page.selected.set(undefined);
      page.job.set('Selections');
    });
    onShortcut(({ key, ctrlKey, metaKey, altKey }) => {
      if (ctrlKey || metaKey || altKey) return;
      const active = page.tool.get() === TOOL;
      const selection = activeSelection(page);
      const available = page.viewer.datasets.length > 0;
      if (key.toLowerCase() === 'b' && available) page.tool.set(active ? undefined : TOOL);
      if (key !== 'Delete' || !active || !selection || selection.empty) return;
      attempt(page, () => selection.deletePoints());
    });
  },

  tools: [
    {
      id: TOOL,
      label: 'Select and edit points',
      about: 'Brush or lasso points, then delete, classify or move them',
      keys: 'B',
      button: { bar: 'tools', word: 'Select', icon: LASSO },
    },
  ],

  jobs: [
    {
      title: 'Selections',
      about: 'Keep, combine and export sets of selected points',
      when: ({ viewer }) => viewer.datasets.length > 0,
      Body: SelectionList,
    },
    {
      title: 'Edits',
      about: 'Review the edits of each scan, and apply them for good',
      when: ({ viewer }) => viewer.datasets.length > 0,
      badge: ({ viewer }) =>
        viewer.datasets.some((own) => editingOf(viewer).editsOf(own).length > 0)
          ? 'not applied'
          : undefined,
      Body: EditList,
    },
  ],

  Overlay: ({ page }) => (
    <>
      {useValue(page.tool) === TOOL && (
        <>
          <Trace page={page} />
          <SelectCard page={page} />
        </>
      )}
      {useValue(editStateOf(page).job) && <JobProgress page={page} />}
    </>
  ),
} satisfies PageFeature;
