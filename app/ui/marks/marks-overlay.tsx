import { panesOf } from '../../../engine/index.ts';
import type { PageFeature } from '../../page.ts';
import { useViewer } from '../hooks.ts';
import { onDemand } from '../on-demand.tsx';
import { useValue } from '../value.ts';
import { letDotsBeDragged } from './drag-dots.ts';
import { markupsIn, markupsOf, markupStateOf } from './markup.ts';
import './marks.css';

const PaneMarks = onDemand(() => import('./pane-marks.tsx'), 'PaneMarks');

export const marksOverlay = {
  order: 5,
  start: letDotsBeDragged,

  Overlay({ page }) {
    useViewer(page.viewer, 'frame');
    useViewer(page.viewer, 'change');
    useValue(markupStateOf(page).revision);
    useValue(markupStateOf(page).dragged);
    const markups = markupsOf(page);
    const panes = markups.length > 0 ? panesOf(page.viewer) : [];
    return panes.map((pane) => (
      <PaneMarks page={page} pane={pane} markups={markupsIn(pane, panes, markups)} />
    ));
  },
} satisfies PageFeature;
