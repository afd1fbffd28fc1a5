/** Hiding for the marks that the page draws itself, such as measurements. It lasts until a reload. */
import { historyOf } from '../../engine/index.ts';
import { perPage } from '../page.ts';
import type { Page, SceneItem } from '../page.ts';

const hiddenOf = perPage((page) => {
  const hidden = new Set<string>();
  // A key may be given to a new item once its own is gone.
  page.viewer.on('change', () => {
    if (hidden.size === 0) return;
    const items = page.features.flatMap((feature) => feature.items?.(page) ?? []);
    for (const key of hidden) if (!items.some((own) => own.key === key)) hidden.delete(key);
  });
  return hidden;
});

export const isHidden = (page: Page, key: string): boolean => hiddenOf(page).has(key);

export const hideable = (page: Page, key: string): Pick<SceneItem, 'key' | 'visible' | 'show'> => ({
  key,
  visible: !isHidden(page, key),
  show(visible) {
    const set = (shown: boolean) => (): void => {
      hiddenOf(page)[shown ? 'delete' : 'add'](key);
      page.refresh();
    };
    const step = {
      label: `${visible ? 'Show' : 'Hide'} ${key}`,
      undo: set(!visible),
      redo: set(visible),
    };
    step.redo();
    historyOf(page.viewer).record(step);
  },
});
