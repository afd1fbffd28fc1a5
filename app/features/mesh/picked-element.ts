/** A click on a model, with no tool active, shows the element in the inspector. */
import type { Dataset, PickedElement } from '../../../engine/index.ts';
import { perPage } from '../../page.ts';
import type { Page } from '../../page.ts';
import { onTap } from '../../ui/pointer-and-keys.ts';
import { Value } from '../../ui/value.ts';

export const pickedElementOf = perPage(
  () => new Value<{ layer: Dataset; element: PickedElement } | undefined>(undefined),
);

export function inspectClickedElements(page: Page): void {
  async function inspect(x: number, y: number): Promise<void> {
    const hasModel = page.viewer.layers.some(({ type, visible }) => visible && type !== 'points');
    if (page.tool.get() || !hasModel) return;
    const picked = await page.viewer.pick(x, y);
    const { element, dataset: layer } = picked ?? {};
    pickedElementOf(page).set(element && layer && { layer, element });
    if (element) page.selected.set(layer);
  }
  onTap(page.canvas, (x, y) => void inspect(x, y).catch(page.notices.error));
}
