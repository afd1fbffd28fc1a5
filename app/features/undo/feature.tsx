import { historyOf } from '../../../engine/index.ts';
import type { Command, PageFeature } from '../../page.ts';
import { onShortcut } from '../../ui/pointer-and-keys.ts';

const UNDO = 'M9 5L4 10l5 5M4 10h10a5 5 0 0 1 0 10h-3';
const REDO = 'M15 5l5 5-5 5M20 10H10a5 5 0 0 0 0 10h3';

export default {
  order: 56,

  start(page) {
    const history = historyOf(page.viewer);
    void import('./record-actions.ts').then(({ recordActions }) => recordActions(page));
    onShortcut((event) => {
      const key = event.ctrlKey || event.metaKey ? event.key.toLowerCase() : '';
      if (key !== 'z' && key !== 'y') return;
      event.preventDefault();
      if (key === 'z' && !event.shiftKey) history.undo();
      else history.redo();
    });
  },

  commands({ viewer }) {
    const history = historyOf(viewer);
    const command = (word: string, icon: string, step?: string): Omit<Command, 'run'> => ({
      label: step ? `${word}: ${step}` : word,
      button: { bar: 'tools', word, icon },
      enabled: step !== undefined,
    });
    return [
      { ...command('Undo', UNDO, history.undoLabel), keys: 'Ctrl + Z', run: () => history.undo() },
      { ...command('Redo', REDO, history.redoLabel), keys: 'Ctrl + Y', run: () => history.redo() },
    ];
  },
} satisfies PageFeature;
