/** The tool that makes a profile or a clip of a drawing's line. */
import type { JSX } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import { clipsOf, drawingOf } from '../../../engine/index.ts';
import type { Drawing, DrawingLine } from '../../../engine/index.ts';
import { perPage } from '../../page.ts';
import type { Page, PageProps } from '../../page.ts';
import { onAim, ToolCard } from '../../ui/marks/aim.tsx';
import { useValue, Value } from '../../ui/value.ts';
import { addClip } from '../clip/api.ts';
import { addProfile } from '../profile/api.ts';
import { LINE_TOOL } from './tool-id.ts';

/** The corners that the polygons of all clips can have together, and that one profile can have. */
const MOST_CORNERS = { clips: 128, profile: 1000 };
/** A thin line is hard to hit, so these places around the pointer are tried in turn. */
const NEARBY = [0, 3, 6].flatMap((reach) =>
  reach === 0
    ? [[0, 0]]
    : [
        [reach, 0],
        [0, reach],
        [-reach, 0],
        [0, -reach],
      ],
);

interface Chosen {
  readonly drawing: Drawing;
  readonly index: number;
}

async function lineAt({ viewer }: Page, x: number, y: number): Promise<Chosen | undefined> {
  for (const [right, down] of NEARBY) {
    const hit = await viewer.pick(x + right, y + down);
    const drawing = hit && drawingOf(hit.dataset);
    if (drawing && 'line' in hit.attributes) return { drawing, index: hit.attributes.line };
  }
  return undefined;
}

const chosenOf = perPage((page) => {
  const chosen = new Value<Chosen | 'missed' | undefined>(undefined);
  onAim(page, LINE_TOOL, (x, y) => {
    lineAt(page, x, y).then((line) => chosen.set(line ?? 'missed'), page.notices.error);
  });
  return chosen;
});

function finish(page: Page, { corners, deviation }: DrawingLine): void {
  page.tool.set(undefined);
  if (deviation === 0) return;
  const off = Number(deviation.toPrecision(2));
  page.notices.info(
    `The line was reduced to ${corners.length} corners, and lies up to ${off} from the drawing's.`,
  );
}

function makeProfile(page: Page, { drawing, index }: Chosen): void {
  const line = drawing.line(index, MOST_CORNERS.profile - 1);
  addProfile(page, line.closed ? [...line.corners, line.corners[0]] : line.corners);
  finish(page, line);
}

function makeClip(page: Page, { drawing, index }: Chosen): void {
  const used = clipsOf(page.viewer).list.flatMap((clip) =>
    clip.shape === 'polygon' ? clip.corners : [],
  );
  const line = drawing.line(index, Math.max(3, MOST_CORNERS.clips - used.length));
  addClip(page, { shape: 'polygon', mode: 'inside', corners: line.corners });
  finish(page, line);
}

export function LineTool({ page }: PageProps): JSX.Element {
  const chosen = useValue(chosenOf(page));
  useLayoutEffect(() => () => chosenOf(page).set(undefined), []);
  const line = typeof chosen === 'object' ? chosen.drawing.line(chosen.index, 4) : undefined;
  return (
    <ToolCard page={page} label="Line of a drawing" aims>
      {typeof chosen === 'object' && line ? (
        <>
          <p role="status">
            {line.name ||
              `A ${line.corners.length === 1 ? 'point' : line.closed ? 'closed line' : 'line'}`}{' '}
            in {line.group}
          </p>
          <div class="row">
            <button disabled={line.corners.length < 2} onClick={() => makeProfile(page, chosen)}>
              Profile along it
            </button>
            <button disabled={line.corners.length < 3} onClick={() => makeClip(page, chosen)}>
              Clip to it
            </button>
          </div>
        </>
      ) : (
        <p role="status">{chosen && 'There is no line there. '}Click a line of a drawing.</p>
      )}
    </ToolCard>
  );
}
