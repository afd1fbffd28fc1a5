import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { measureSheet, renderPicture, renderSheet, shownAt } from '../../../engine/index.ts';
import type { Paper, SheetMark, SheetOptions, WallView } from '../../../engine/index.ts';
import { perPage } from '../../page.ts';
import type { Page, PageProps } from '../../page.ts';
import { download } from '../../ui/download.ts';
import { Choice, NumberField, TextField } from '../../ui/fields.tsx';
import { markupsOf } from '../../ui/marks/markup.ts';
import { useValue, Value } from '../../ui/value.ts';
import { WorkButton } from '../../ui/work-button.tsx';
import type { Work } from '../../ui/work-button.tsx';
import { WALL_TOOL, wallOf } from './state.ts';

const VIEWS = [
  ['plan', 'Plan'],
  ['south', 'South elevation'],
  ['east', 'East elevation'],
  ['north', 'North elevation'],
  ['west', 'West elevation'],
  ['wall', 'A wall'],
] as const;
const PAPERS: Paper[] = ['A4', 'A3', 'A2', 'A1', 'A0', 'Letter', 'Tabloid', 'Arch D'];
const SCALES = [10, 20, 25, 48, 50, 96, 100, 200, 250, 500, 1000, 2000, 2500, 5000, 10000];
const FORMATS = [
  ['pdf', 'PDF'],
  ['png', 'PNG'],
] as const;

interface Choices {
  readonly view: (typeof VIEWS)[number][0];
  readonly paper: Paper;
  /** 0 for the largest that fits. */
  readonly scale: number;
  readonly format: 'pdf' | 'png';
  readonly title: string;
}

/** They outlast the form, which closes while a measurement is made. */
const choicesOf = perPage(
  () => new Value<Choices>({ view: 'plan', paper: 'A3', scale: 0, format: 'pdf', title: '' }),
);

const marksOf = (page: Page): SheetMark[] =>
  markupsOf(page).map(({ dots, lines, labels }) => ({
    dots: dots.map(shownAt),
    lines: lines.map(([from, to]) => [shownAt(from), shownAt(to)]),
    labels: labels.map(({ text, among }) => ({ text, among: among.map(shownAt) })),
  }));

function WallFields({ page, wall }: PageProps & { wall: WallView }): JSX.Element {
  const length = Math.hypot(wall.right[0] - wall.left[0], wall.right[1] - wall.left[1]);
  const [unitsPerPixel, setPixel] = useState(Number((length / 2000).toPrecision(1)));
  const work: Work = async ({ signal, onProgress }) => {
    download(
      await renderPicture(page.viewer, { view: wall, unitsPerPixel, signal, onProgress }),
      'wall.png',
    );
    return `Saved wall.png, with pixels of ${unitsPerPixel}.`;
  };
  return (
    <>
      <NumberField
        label="Depth around the wall"
        min={1e-6}
        value={wall.depth ?? Number((length / 10).toPrecision(3))}
        onChange={(depth) => wallOf(page).set({ ...wall, depth })}
      />
      <NumberField label="Orthophoto pixel" min={1e-9} value={unitsPerPixel} onChange={setPixel} />
      <WorkButton page={page} label="Save orthophoto" work={work} />
    </>
  );
}

export function SheetForm({ page }: PageProps): JSX.Element {
  const { viewer } = page;
  const choices = useValue(choicesOf(page));
  const wall = useValue(wallOf(page));
  const [outlook, setOutlook] = useState('');
  const { paper, scale, format, title } = choices;
  const view = choices.view === 'wall' ? wall : choices.view;
  const options: SheetOptions = {
    view,
    paper,
    format,
    scale: scale || undefined,
    title: title || undefined,
  };
  const change = (part: Partial<Choices>): void => choicesOf(page).set({ ...choices, ...part });

  // The scene may have changed too, whenever the form is rendered.
  useEffect(() => {
    if (!view) return setOutlook('');
    measureSheet(viewer, options).then(
      (plan) => setOutlook([`At 1:${plan.scale}`, ...plan.warnings].join('; ') + '.'),
      (error: Error) => setOutlook(error.message),
    );
  });

  const work: Work = async (listeners) => {
    const name = `${choices.view}.${format}`;
    download(await renderSheet(viewer, { ...options, ...listeners, marks: marksOf(page) }), name);
    return `Saved ${name}. Print it at its actual size.`;
  };
  function chooseView(own: Choices['view']): void {
    change({ view: own });
    if (own === 'wall' && !wall) page.tool.set(WALL_TOOL);
  }

  return (
    <>
      <Choice label="View" value={choices.view} options={VIEWS} onChange={chooseView} />
      {choices.view === 'wall' && (
        <button onClick={() => page.tool.set(WALL_TOOL)}>Pick the wall</button>
      )}
      {typeof view === 'object' && <WallFields key={`${view.left}`} page={page} wall={view} />}
      <Choice
        label="Paper"
        value={paper}
        options={PAPERS.map((own) => [own, own] as const)}
        onChange={(own) => change({ paper: own })}
      />
      <Choice
        label="Scale"
        value={scale}
        options={[0, ...SCALES].map((own) => [own, own ? `1:${own}` : 'Largest that fits'])}
        onChange={(own) => change({ scale: own })}
      />
      <Choice
        label="File"
        value={format}
        options={FORMATS}
        onChange={(own) => change({ format: own })}
      />
      <TextField
        label="Title"
        placeholder="Title"
        value={title}
        onChange={(own) => change({ title: own })}
      />
      <p class="muted" role="status">
        {outlook} Clips, measurements and notes are drawn as they are shown.
      </p>
      <WorkButton page={page} label="Save drawing" work={work} disabled={!view} />
    </>
  );
}
