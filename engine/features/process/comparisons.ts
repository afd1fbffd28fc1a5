import { isRecord } from '../../base/is-record.ts';
import { savedLeftOut } from '../../formats/unmeasured.ts';
import type { Dataset } from '../../scene/dataset.ts';
import type { Scene } from '../../scene/scene.ts';
import { ELEMENT_NUMBERS, ELEMENT_TEXTS } from './model/deviations.ts';
import type { ElementFigures } from './model/deviations.ts';
import type { ComparisonFigures } from './model/figures.ts';

/** The figures of a comparison, in the scene's unit. */
export interface Comparison extends ComparisonFigures {
  /** The name of the dataset that the distances were measured to. */
  readonly reference: string;
}

function isSaved(value: unknown): value is Comparison & { dataset: number } {
  const { dataset, reference, mean, rms, max } = (value ?? {}) as Record<string, unknown>;
  return typeof reference === 'string' && [dataset, mean, rms, max].every(Number.isFinite);
}

function soundLeftOut({ leftOut }: Comparison): Pick<Comparison, 'leftOut'> {
  const [source, reference] = [savedLeftOut(leftOut?.source), savedLeftOut(leftOut?.reference)];
  if (!source && !reference) return {};
  return { leftOut: { ...(source && { source }), ...(reference && { reference }) } };
}

/** Those fields of a saved object, if all are numbers. */
function numbersOf(saved: unknown, names: readonly string[]): object | undefined {
  const entries = names.map((name) => [name, isRecord(saved) && saved[name]]);
  return entries.every(([, value]) => Number.isFinite(value))
    ? Object.fromEntries(entries)
    : undefined;
}

function soundElement(saved: ElementFigures): object[] {
  const numbers = numbersOf(saved, ELEMENT_NUMBERS);
  const texts = ELEMENT_TEXTS.filter((name) => typeof saved?.[name] === 'string');
  return numbers
    ? [{ name: '', ...Object.fromEntries(texts.map((name) => [name, saved[name]])), ...numbers }]
    : [];
}

/** The optional figures that are present and have the right form. */
function soundExtras(saved: Comparison): Partial<Comparison> {
  const { min, unmatched, significant, maxDistance, registrationError, elements } = saved;
  const numbers = Object.entries({ min, unmatched, significant, maxDistance, registrationError });
  const groups = Object.entries({
    scales: numbersOf(saved.scales, ['normalRadius', 'cylinderRadius', 'halfLength']),
    volume: numbersOf(saved.volume, ['gained', 'lost']),
    tolerance: numbersOf(saved.tolerance, ['length', 'share']),
    elements: Array.isArray(elements) && elements.flatMap(soundElement),
  });
  return Object.fromEntries([
    ...numbers.filter(([, value]) => Number.isFinite(value)),
    ...groups.filter(([, value]) => value),
  ]);
}

/** The figures of each comparison in a scene, which are saved with it. */
export function keepComparisons(scene: Scene): WeakMap<Dataset, Comparison> {
  const comparisons = new WeakMap<Dataset, Comparison>();
  scene.sections.set('comparisons', {
    save(datasets) {
      const saved = datasets.flatMap((own, dataset) =>
        comparisons.has(own) ? [{ dataset, ...comparisons.get(own) }] : [],
      );
      return saved.length > 0 ? saved : undefined;
    },
    load(saved = [], datasets) {
      if (!Array.isArray(saved) || !saved.every(isSaved)) {
        throw new TypeError('the figures of its comparisons are damaged');
      }
      for (const dataset of datasets) if (dataset) comparisons.delete(dataset);
      for (const own of saved) {
        const { reference, mean, rms, max } = own;
        const dataset = datasets[own.dataset];
        const optional = { ...soundExtras(own), ...soundLeftOut(own) };
        if (dataset) comparisons.set(dataset, { reference, mean, rms, max, ...optional });
      }
    },
  });
  return comparisons;
}
