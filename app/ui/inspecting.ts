/** Ways for a feature to direct the inspector, and to tell what is selected. */
import type { Dataset, Layer } from '../../engine/index.ts';
import type { Page, SelectedLayers } from '../page.ts';

export const isEmpty = ({ viewer }: Page): boolean => viewer.layers.length === 0;

/** Shows the job with that title. On a phone, it also raises the sheet. */
export function showJob(page: Page, title: string | undefined): void {
  page.selected.set(undefined);
  page.job.set(title);
  page.panelOpen.set(true);
}

/** The number in the selected key, if that is of this kind: 2 for `clip 2`. Otherwise -1. */
export function selectedNumber(page: Page, kind: string): number {
  const key = page.selected.get();
  return typeof key === 'string' && key.startsWith(`${kind} `)
    ? Number(key.slice(kind.length))
    : -1;
}

export const typeOf = (layer: Dataset): string => (layer as Layer).type;

/** A `when` for a panel of layers of one type. A scan's type is `points`. */
export const ofType =
  (type: string) =>
  (_page: Page, { datasets }: SelectedLayers): boolean =>
    datasets.every((own) => typeOf(own) === type);

/** Whether a layer has faces that scans can be aligned to and compared with. */
export const isModel = (layer: Dataset): boolean => ['mesh', 'ifc'].includes(typeOf(layer));
