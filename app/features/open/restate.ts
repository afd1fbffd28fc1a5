import { reopenWithStatement } from '../../../engine/index.ts';
import type { Dataset, ScanStatement } from '../../../engine/index.ts';
import type { Page } from '../../page.ts';
import { frameOnArrival } from '../../ui/bring-into-view.ts';

export const UNITS = [
  ['', 'As the file says'],
  ['m', 'Metres'],
  ['cm', 'Centimetres'],
  ['mm', 'Millimetres'],
  ['ft', 'Feet'],
  ['us-ft', 'US survey feet'],
] as const;

export async function restate(
  page: Page,
  datasets: readonly Dataset[],
  statement: (dataset: Dataset) => ScanStatement,
): Promise<void> {
  const reopened = datasets.map((own) => reopenWithStatement(page.viewer, own, statement(own)));
  frameOnArrival(page, await Promise.all(reopened), { again: true });
}
