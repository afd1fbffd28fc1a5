/** How far the points lie from each element of a model. */
import { csvText } from '../../../base/csv-text.ts';
import type { ModelElement } from '../../../reading/placed-model.ts';

interface Sums {
  points: number;
  within: number;
  sum: number;
  squares: number;
  min: number;
  max: number;
}

/** By the element's number. A model with no elements counts as one. */
export type Deviations = Map<number, Sums>;

/** The distances of the points that are nearest to one element. */
export interface ElementFigures extends ModelElement {
  /** Its number in the attribute `element`. */
  readonly element: number;
  readonly points: number;
  readonly mean: number;
  readonly rms: number;
  readonly min: number;
  readonly max: number;
  /** Of its points, from 0 to 1, that are within the tolerance. */
  readonly share: number;
}

function sumsOf(deviations: Deviations, element: number): Sums {
  let sums = deviations.get(element);
  if (!sums) {
    sums = { points: 0, within: 0, sum: 0, squares: 0, min: Infinity, max: -Infinity };
    deviations.set(element, sums);
  }
  return sums;
}

export function addDeviation(
  deviations: Deviations,
  element: number,
  distance: number,
  isWithin: boolean,
): void {
  const sums = sumsOf(deviations, element);
  sums.points++;
  sums.within += Number(isWithin);
  sums.sum += distance;
  sums.squares += distance * distance;
  sums.min = Math.min(sums.min, distance);
  sums.max = Math.max(sums.max, distance);
}

export function mergeDeviations(parts: readonly (Deviations | undefined)[]): Deviations {
  const all: Deviations = new Map();
  for (const [element, own] of parts.flatMap((part) => [...(part ?? [])])) {
    const sums = sumsOf(all, element);
    for (const name of ['points', 'within', 'sum', 'squares'] as const) sums[name] += own[name];
    sums.min = Math.min(sums.min, own.min);
    sums.max = Math.max(sums.max, own.max);
  }
  return all;
}

export const countWithin = (deviations: Deviations): number =>
  [...deviations.values()].reduce((sum, { within }) => sum + within, 0);

/** The elements that have points, those with most points beyond the tolerance first. */
export function elementTable(
  deviations: Deviations,
  elements: readonly ModelElement[],
): ElementFigures[] {
  const beyond = ({ points, within }: Sums): number => points - within;
  return [...deviations]
    .sort(([a, first], [b, second]) => beyond(second) - beyond(first) || a - b)
    .map(([element, { points, within, sum, squares, min, max }]) => ({
      ...elements[element],
      ...{ element, points, mean: sum / points, rms: Math.sqrt(squares / points), min, max },
      share: within / points,
    }));
}

export const ELEMENT_TEXTS = ['name', 'type', 'storey', 'globalId'] as const;
export const ELEMENT_NUMBERS = ['element', 'points', 'mean', 'rms', 'min', 'max', 'share'] as const;

/** The table by element as CSV, with a line of headings. */
export function formatElementTable(elements: readonly ElementFigures[]): string {
  const rows = elements.map((own) => [
    ...ELEMENT_TEXTS.map((name) => csvText(own[name] ?? '')),
    ...ELEMENT_NUMBERS.map((name) => own[name]),
  ]);
  return [[...ELEMENT_TEXTS, ...ELEMENT_NUMBERS], ...rows].map((row) => `${row.join()}\n`).join('');
}
