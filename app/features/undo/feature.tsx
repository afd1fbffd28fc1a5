import { historyOf } from '../../../engine/index.ts';
import type { PageFeature } from '../../page.ts';
import { IconButton } from '../../ui/icon-button.tsx';
import { onShortcut } from '../../ui/pointer-and-keys.ts';

const UNDO = 'M9 5L4 10l5 5M4 10h10a5 5 0 0 1 0 10h-3';
const REDO = 'M15 5l5 5-5 5M20 10H10a5 5 0 0 0 0 10h3';

export default {
  order: 90,

  start({ viewer }) {
    const history = historyOf(viewer);
    onShortcut((event) => {
      const key = event.ctrlKey || event.metaKey ? event.key.toLowerCase() : '';
      if (key !== 'z' && key !== 'y') return;
      event.preventDefault();
      if (key === 'z' && !event.shiftKey) history.undo();
      else history.redo();
    });
  },

  Toolbar({ page }) {
    const history = historyOf(page.viewer);
    const { undoLabel, redoLabel } = history;
    const label = (verb: string, step?: string): string => (step ? `${verb}: ${step}` : verb);
    return (
      <>
        <hr />
        <IconButton
          label={label('Undo', undoLabel)}
          path={UNDO}
          disabled={!undoLabel}
          onClick={() => history.undo()}
        />
        <IconButton
          label={label('Redo', redoLabel)}
          path={REDO}
          disabled={!redoLabel}
          onClick={() => history.redo()}
        />
      </>
    );
  },
} satisfies PageFeature;
