import { annotationsOf } from '../../../engine/index.ts';
import type { Page, PageFeature } from '../../page.ts';
import { onAim, ToolCard } from '../../ui/marks/aim.tsx';
import { addMarkups, exactPointAt, withDrag } from '../../ui/marks/markup.ts';
import type { Markup } from '../../ui/marks/markup.ts';
import { onDemand } from '../../ui/on-demand.tsx';
import { onShortcut } from '../../ui/pointer-and-keys.ts';
import { useValue } from '../../ui/value.ts';
import { openedOf } from './state.ts';

const TOOL = 'annotate';
const BUBBLE = 'M4 5h16v11h-9l-4 4v-4H4zM8 9h8M8 12h5';

const COLOUR = '#7cc4ff';

const Card = onDemand(() => import('./card.tsx'), 'Card');

function show(page: Page, id: number): void {
  openedOf(page).set({ id, editing: false });
  void annotationsOf(page.viewer).show(id);
}

function markups(page: Page): Markup[] {
  const annotations = annotationsOf(page.viewer);
  const shown = annotations.list.filter(({ visible = true }) => visible);
  return shown.map(({ id, title, point }) => {
    const dots = [withDrag(page, point)];
    const rank = openedOf(page).get()?.id === id ? 4 : 3;
    return {
      colour: COLOUR,
      dots,
      lines: [],
      labels: [{ text: title || '…', among: dots, rank, onClick: () => show(page, id) }],
      onDrop: page.tool.get() ? undefined : (_, to) => annotations.update(id, { point: to }),
    };
  });
}

async function place(page: Page, x: number, y: number): Promise<void> {
  page.tool.set(undefined);
  const point = await exactPointAt(page, x, y);
  if (point)
    openedOf(page).set({ id: annotationsOf(page.viewer).add({ point }).id, editing: true });
  else if (!page.tool.get()) page.tool.set(TOOL);
}

export default {
  order: 32,

  start(page) {
    const annotations = annotationsOf(page.viewer);
    page.viewer.on('change', () => {
      if (!annotations.list.some(({ id }) => id === openedOf(page).get()?.id))
        openedOf(page).set(undefined);
    });
    addMarkups(page, markups, openedOf(page));
    onAim(page, TOOL, (x, y) => void place(page, x, y));
    onShortcut(({ key }) => key === 'Escape' && openedOf(page).set(undefined));
  },

  mapMarks: ({ viewer }) =>
    annotationsOf(viewer).list.map(({ title, point }) => ({
      name: title,
      colour: COLOUR,
      positions: [point.position],
    })),

  tools: [
    {
      id: TOOL,
      label: 'Annotate',
      about: 'Pin a note to a point',
      button: { bar: 'tools', word: 'Annotate', icon: BUBBLE },
    },
  ],

  items(page) {
    const annotations = annotationsOf(page.viewer);
    return annotations.list.map(({ id, title, text, visible = true }) => ({
      key: `note ${id}`,
      visible,
      show: (shown) => annotations.update(id, { visible: shown }),
      kind: 'Notes',
      name: title || 'No title',
      zoomTo: () => show(page, id),
      rename: (typed) => annotations.update(id, { title: typed }),
      remove: () => annotations.remove(id),
      inspect: () => (
        <>
          {text && <p class="muted">{text}</p>}
          <button onClick={() => openedOf(page).set({ id, editing: true })}>Edit the note</button>
        </>
      ),
    }));
  },

  Overlay: ({ page }) => (
    <>
      {useValue(page.tool) === TOOL && (
        <ToolCard page={page} label="Annotating" aims>
          <p class="muted">Click the point to annotate. This view is saved with it.</p>
        </ToolCard>
      )}
      {useValue(openedOf(page)) && <Card page={page} />}
    </>
  ),
} satisfies PageFeature;
