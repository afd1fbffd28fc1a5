import type { JSX } from 'preact';
import type { PaneView } from '../../../engine/index.ts';
import { perPage } from '../../page.ts';
import type { PageProps } from '../../page.ts';
import { DOT_RADIUS, LABEL, labelsIn, strokesOf } from './mark-shapes.ts';
import type { Markup } from './markup.ts';

/** Labels stay out from under the toolbar. */
const TOOLBAR_PIXELS = 52;

/** Text is measured on a canvas, as measuring an element would lay the page out in every frame. */
const rulerOf = perPage(() =>
  Object.assign(document.createElement('canvas').getContext('2d')!, { font: LABEL.font }),
);

function Strokes({ pane, markup }: { pane: PaneView; markup: Markup }): JSX.Element {
  const { path, dots } = strokesOf(pane, markup);
  return (
    <g style={{ '--tone': markup.colour }}>
      <path class="casing" d={path} />
      <path d={path} />
      {dots.map(([x, y]) => (
        <circle cx={x} cy={y} r={DOT_RADIUS} />
      ))}
    </g>
  );
}

export function PaneMarks(props: PageProps & { pane: PaneView; markups: Markup[] }): JSX.Element {
  const { page, pane, markups } = props;
  const freeWidth = page.canvas.clientWidth - TOOLBAR_PIXELS;
  const [left, top, right, bottom] = pane.rect;
  const clipPath = `polygon(${left}px ${top}px, ${right}px ${top}px, ${right}px ${bottom}px, ${left}px ${bottom}px)`;
  return (
    <div class="marks" style={{ clipPath }}>
      <svg aria-hidden="true">
        {markups.map((markup) => (
          <Strokes pane={pane} markup={markup} />
        ))}
      </svg>
      {labelsIn(pane, markups, rulerOf(page), [left, top, Math.min(right, freeWidth), bottom]).map(
        ({ key, text, colour, rank, onClick, ...place }) => {
          const Tag = onClick ? 'button' : 'span';
          const { width, height } = place;
          const style = { font: LABEL.font, width, height, left: place.left, top: place.top };
          return (
            <Tag
              key={key}
              class="mark"
              data-minor={rank === 0}
              style={{ ...style, '--tone': colour }}
              onClick={onClick}
            >
              {text}
            </Tag>
          );
        },
      )}
    </div>
  );
}
