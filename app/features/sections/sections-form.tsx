import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import {
  exportCrossSections,
  exportFloorPlan,
  profilesOf,
  shownAt,
} from '../../../engine/index.ts';
import type { SectionResult, Viewer } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { Choice, NumberField, Toggle } from '../../ui/fields.tsx';
import { WorkButton } from '../../ui/work-button.tsx';
import type { Work } from '../../ui/work-button.tsx';
import { saveAs } from '../export/api.ts';

const countsOf = ({ points, lines }: SectionResult): string =>
  `${points.toLocaleString('en')} points and ${lines.toLocaleString('en')} lines`;

/** A round length near so many metres, in the scene's unit. */
const lengthNear = (viewer: Viewer, metres: number): number =>
  Number((metres / (profilesOf(viewer).metresPerUnit ?? 1)).toPrecision(1));

function LengthField(props: {
  label: string;
  state: [number, (value: number) => void];
}): JSX.Element {
  return (
    <NumberField label={props.label} min={1e-6} value={props.state[0]} onChange={props.state[1]} />
  );
}

/** How far a layout shows the scans from their true place. */
const offsetOf = ({ datasets }: Viewer): readonly number[] =>
  shownAt({ position: [0, 0, 0], dataset: datasets.find(({ visible }) => visible) });

function FloorPlan({ page, cell }: PageProps & { cell: number }): JSX.Element {
  const { viewer } = page;
  const [height, setHeight] = useState(() =>
    Number((viewer.camera.target[2] - offsetOf(viewer)[2]).toFixed(2)),
  );
  const thickness = useState(() => lengthNear(viewer, 0.1));
  const work: Work = (listeners) =>
    saveAs('floor plan.dxf', async (output) =>
      countsOf(
        await exportFloorPlan(viewer, output, {
          ...listeners,
          height,
          thickness: thickness[0],
          cell,
        }),
      ),
    );
  return (
    <>
      <NumberField label="Height of the cut" value={height} onChange={setHeight} />
      <LengthField label="Plan thickness" state={thickness} />
      <WorkButton page={page} label="Save floor plan" work={work} />
    </>
  );
}

function CrossSections({ page, cell }: PageProps & { cell: number }): JSX.Element {
  const { viewer } = page;
  const { list } = profilesOf(viewer);
  const [chosen, setChosen] = useState(Infinity);
  const interval = useState(() => lengthNear(viewer, 10));
  const width = useState(() => lengthNear(viewer, 20));
  const thickness = useState(() => lengthNear(viewer, 0.5));
  const [flat, setFlat] = useState(false);
  if (list.length === 0)
    return <p class="muted">For cross-sections, first draw their line with Profile.</p>;
  const index = Math.min(chosen, list.length - 1);
  const work: Work = (listeners) =>
    saveAs('cross-sections.dxf', async (output) => {
      const [east, north] = offsetOf(viewer);
      const line = list[index].corners.map(([x, y]) => [x - east, y - north]);
      const lengths = { interval: interval[0], width: width[0], thickness: thickness[0], cell };
      const result = await exportCrossSections(viewer, output, {
        ...listeners,
        ...lengths,
        line,
        flat,
      });
      return `${result.sections} sections, with ${countsOf(result)}`;
    });
  return (
    <>
      <Choice
        label="Along"
        value={`${index}`}
        options={list.map(({ name }, at) => [`${at}`, name ?? `Profile ${at + 1}`] as const)}
        onChange={(at) => setChosen(Number(at))}
      />
      <LengthField label="Section every" state={interval} />
      <LengthField label="Section width" state={width} />
      <LengthField label="Section thickness" state={thickness} />
      <Toggle label="Flat, side by side" value={flat} onChange={setFlat} />
      <WorkButton page={page} label="Save cross-sections" work={work} />
    </>
  );
}

export function SectionsForm({ page }: PageProps): JSX.Element {
  const cell = useState(() => lengthNear(page.viewer, 0.02));
  return (
    <>
      <p class="muted">
        Cuts what is shown, and saves its points and traced lines as DXF. Lengths are in the scene's
        unit.
      </p>
      <LengthField label="Point spacing" state={cell} />
      <FloorPlan page={page} cell={cell[0]} />
      <CrossSections page={page} cell={cell[0]} />
    </>
  );
}
