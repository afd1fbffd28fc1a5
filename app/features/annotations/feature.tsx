import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { annotationsOf, navigationOf } from '../../../engine/index.ts';
import type { Annotation } from '../../../engine/index.ts';
import { perPage } from '../../page.ts';
import type { Page, PageFeature, PageProps } from '../../page.ts';
import { TextField } from '../../ui/fields.tsx';
import { hideable, isHidden } from '../../ui/hideable.ts';
import { CLOSE_ICON, IconButton } from '../../ui/icon-button.tsx';
import { onAim, ToolCard } from '../../ui/marks/aim.tsx';
import { addMarkups, exactPointAt, withDrag } from '../../ui/marks/markup.ts';
import type { Markup } from '../../ui/marks/markup.ts';
import { onShortcut } from '../../ui/pointer-and-keys.ts';
import { useValue, Value } from '../../ui/value.ts';
import './annotations.css';

const TOOL = 'annotate';
const BUBBLE = 'M4 5h16v11h-9l-4 4v-4H4zM8 9h8M8 12h5';

const COLOUR = '#7cc4ff';

/** The annotation whose card is open. */
const openedOf = perPage(() => new Value<{ id: number; editing: boolean } | undefined>(undefined));

function show(page: Page, id: number): void {
  openedOf(page).set({ id, editing: false });
  void annotationsOf(page.viewer).show(id);
}

function markups(page: Page): Markup[] {
  const annotations = annotationsOf(page.viewer);
  const shown = annotations.list.filter(({ id }) => !isHidden(page, `note ${id}`));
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

function Editor({ page, of: { id, title, text } }: PageProps & { of: Annotation }): JSX.Element {
  const annotations = annotationsOf(page.viewer);
  const fields = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const input = fields.current!.querySelector('input')!;
    input.focus();
    input.select();
  }, []);
  return (
    <div class="stack" ref={fields}>
      <TextField
        label="Title"
        value={title}
        onChange={(typed) => annotations.update(id, { title: typed })}
      />
      <TextField
        label="Text"
        placeholder="Text"
        lines={3}
        value={text}
        onChange={(typed) => annotations.update(id, { text: typed })}
      />
      <div class="row wrap">
        <button class="primary" onClick={() => openedOf(page).set({ id, editing: false })}>
          Done
        </button>
        <button onClick={() => annotations.update(id, { view: navigationOf(page.viewer).camera })}>
          Keep this view
        </button>
      </div>
    </div>
  );
}

function Card({ page }: PageProps): JSX.Element | null {
  const { id, editing } = useValue(openedOf(page)) ?? {};
  const annotation = annotationsOf(page.viewer).list.find((own) => own.id === id);
  if (!annotation) return null;
  return (
    <section class="tool-card annotation" aria-label="Annotation">
      {editing ? (
        <Editor key={id} page={page} of={annotation} />
      ) : (
        <div class="stack">
          <h3>{annotation.title}</h3>
          {annotation.text && <p>{annotation.text}</p>}
        </div>
      )}
      {!editing && (
        <button onClick={() => openedOf(page).set({ id: annotation.id, editing: true })}>
          Edit
        </button>
      )}
      <IconButton
        label="Close the annotation"
        path={CLOSE_ICON}
        onClick={() => openedOf(page).set(undefined)}
      />
    </section>
  );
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
    return annotations.list.map(({ id, title, text }) => ({
      ...hideable(page, `note ${id}`),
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
      <Card page={page} />
    </>
  ),
} satisfies PageFeature;
