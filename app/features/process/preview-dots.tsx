import type { JSX } from 'preact';
import { shownAt } from '../../../engine/index.ts';
import type { PaneView } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { InPanes } from '../../ui/shapes/drawing.tsx';
import type { MarkedPoints } from './state.ts';

/** A few dots are drawn large enough to find, and many small enough to see between. */
const FEW_DOTS = 1000;

function pathOf(pane: PaneView, { dataset, positions }: MarkedPoints): string {
  if (!pane.datasets.includes(dataset)) return '';
  const places = positions.map((position) => pane.project(shownAt({ position, dataset })));
  return places
    .map((own) => (own ? `M${Math.round(own[0])} ${Math.round(own[1])}h0` : ''))
    .join('');
}

/** They are drawn over the picture, so that those behind a wall show too. */
export const PreviewDots = ({
  page,
  points,
}: PageProps & { points: MarkedPoints }): JSX.Element => (
  <InPanes page={page}>
    {(pane) => (
      <path
        class="preview-dots"
        stroke-width={points.positions.length > FEW_DOTS ? 2 : 6}
        d={pathOf(pane, points)}
      />
    )}
  </InPanes>
);
