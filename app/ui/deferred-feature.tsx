import { perPage } from '../page.ts';
import type { Page, PageFeature } from '../page.ts';
import { useValue, Value } from './value.ts';

export type DeferredParts = Pick<
  PageFeature,
  'start' | 'items' | 'commands' | 'mapMarks' | 'Overlay'
>;

/** The parts of a feature whose code is fetched only once the scene has something that needs it. */
export function deferredParts(
  isNeeded: (page: Page) => boolean,
  load: () => Promise<{ default: DeferredParts }>,
): DeferredParts {
  const partsOf = perPage(() => new Value<DeferredParts>({}));
  return {
    start(page) {
      const stop = page.viewer.on('change', async () => {
        if (!isNeeded(page)) return;
        stop();
        try {
          const parts = (await load()).default;
          parts.start?.(page);
          partsOf(page).set(parts);
          page.refresh();
        } catch {
          page.notices.error('Part of the page did not load. Check the connection, and reload.');
        }
      });
    },
    items: (page) => partsOf(page).get().items?.(page) ?? [],
    commands: (page) => partsOf(page).get().commands?.(page) ?? [],
    mapMarks: (page) => partsOf(page).get().mapMarks?.(page) ?? [],
    Overlay({ page }) {
      const { Overlay } = useValue(partsOf(page));
      return Overlay ? <Overlay page={page} /> : null;
    },
  };
}
