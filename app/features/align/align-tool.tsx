/** The tools that align by hand, over the picture. */
import type { JSX } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import { fitLevelling, layoutOf, shownAt } from '../../../engine/index.ts';
import type { PaneView } from '../../../engine/index.ts';
import { perPage } from '../../page.ts';
import type { Page, PageProps } from '../../page.ts';
import { showJob } from '../../ui/inspecting.ts';
import { onAim, ToolCard } from '../../ui/marks/aim.tsx';
import { InPanes } from '../../ui/shapes/drawing.tsx';
import {
  change,
  lengthText,
  markAt,
  moveBy,
  placeOf,
  run,
  showTogether,
  sidesOf,
  useAlignState,
} from './actions.ts';
import { MoveHandles } from './handles.tsx';
import { stateOf, TOOLS } from './state.ts';
import type { Mark } from './state.ts';
import './align.css';

async function pick(page: Page, tool: string, x: number, y: number): Promise<void> {
  const picked = await page.viewer.pick(x, y);
  if (!picked) return;
  const { moving } = sidesOf(page);
  const { pairs, plane } = stateOf(page).get();
  const mark = markAt(page, picked.position, picked.dataset);
  if (tool === TOOLS.level) {
    if (picked.dataset === moving) change(page, { plane: [...plane, mark] });
    else page.notices.info(`That point is not of ${moving.name}.`);
    return;
  }
  const side = picked.dataset === moving ? 'moving' : 'fixed';
  const open = pairs.findIndex((pair) => !pair[side]);
  change(page, {
    pairs:
      open < 0 ? [...pairs, { [side]: mark }] : pairs.with(open, { ...pairs[open], [side]: mark }),
  });
}

const listenForPicks = perPage((page) => {
  for (const tool of [TOOLS.pairs, TOOLS.level]) {
    onAim(page, tool, (x, y) => void pick(page, tool, x, y).catch(page.notices.error));
  }
});

function NumberedMark({
  page,
  pane,
  mark,
  number,
}: PageProps & { pane: PaneView; mark?: Mark; number: number }): JSX.Element | null {
  if (!mark || (mark.layer && !pane.layers.some((own) => own === mark.layer))) return null;
  const shown = pane.project(shownAt({ position: placeOf(page, mark), dataset: mark.layer }));
  if (!shown) return null;
  return (
    <g class="align-mark" transform={`translate(${shown[0]} ${shown[1]})`}>
      <circle r={4} />
      <text x={8} y={-6}>
        {number}
      </text>
    </g>
  );
}

const level = (page: Page): Promise<void> =>
  run(page, async () => {
    const { moving } = sidesOf(page);
    const points = stateOf(page)
      .get()
      .plane.map((mark) => placeOf(page, mark));
    const { matrix, tilt, residuals } = await fitLevelling(points);
    const flatness =
      points.length > 3
        ? ` Its points lie within ${lengthText(page, Math.max(...residuals))} of it.`
        : '';
    moveBy(
      page,
      { moving },
      matrix,
      <p>
        The plane was tilted by {tilt.toFixed(2)}°, and is now level.{flatness}
      </p>,
    );
  });

/** Lays the scans out for the tool. Returns what undoes that. */
function begin(page: Page, tool: string): (() => void) | undefined {
  listenForPicks(page);
  showJob(page, 'Align');
  change(page, { plane: [], preview: undefined });
  const { moving, fixed } = sidesOf(page);
  const layout = layoutOf(page.viewer);
  if (!fixed) return undefined;
  if (tool === TOOLS.handles && layout.mode !== 'together') showTogether(page, [moving, fixed]);
  if (tool !== TOOLS.pairs) return undefined;
  const before = layout.mode;
  layout.split([[moving], [fixed]], { linked: false });
  return () => {
    if (layout.mode !== 'split' || before === 'split') return;
    if (before === 'arranged') layout.arrange();
    else layout.together();
  };
}

function ActiveTool({ page, tool }: PageProps & { tool: string }): JSX.Element {
  const { moving, fixed, pairs, plane } = useAlignState(page);
  useLayoutEffect(() => begin(page, tool), [tool, moving, fixed]);
  const marks =
    tool === TOOLS.level ? plane.map((own) => [own]) : pairs.map((own) => [own.moving, own.fixed]);
  const hints = {
    [TOOLS.handles]: `Drag the handles to move, lift or turn ${moving.name}.`,
    [TOOLS.level]: `Click three or more points of a surface of ${moving.name} that should be level.`,
    [TOOLS.pairs]: fixed
      ? 'Click the same place in both scans, for three or more places far apart.'
      : 'Click three or more points, and type where each belongs.',
  };
  return (
    <>
      <InPanes page={page}>
        {(pane) =>
          tool === TOOLS.handles
            ? pane.datasets.includes(moving) && (
                <MoveHandles page={page} pane={pane} layer={moving} />
              )
            : marks.flatMap((own, index) =>
                own.map((mark) => (
                  <NumberedMark page={page} pane={pane} mark={mark} number={index + 1} />
                )),
              )
        }
      </InPanes>
      <ToolCard page={page} label="Aligning by hand" aims={tool !== TOOLS.handles}>
        <p>{hints[tool]}</p>
        {tool === TOOLS.level && (
          <div class="row">
            <button class="primary" disabled={plane.length < 3} onClick={() => level(page)}>
              Level
            </button>
            <button
              disabled={plane.length === 0}
              onClick={() => change(page, { plane: plane.slice(0, -1) })}
            >
              Remove the last point
            </button>
          </div>
        )}
      </ToolCard>
    </>
  );
}

export function AlignTool({ page, tool }: PageProps & { tool: string }): JSX.Element | null {
  const { moving } = useAlignState(page);
  useLayoutEffect(() => void (moving || page.tool.set(undefined)));
  return moving ? <ActiveTool page={page} tool={tool} /> : null;
}
