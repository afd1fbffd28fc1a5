import type { Dataset } from './dataset.ts';

/** How a dataset was opened, as far as a saved scene or the list of datasets needs to know. */
export interface Origin {
  readonly url?: string;
  readonly cacheId?: string;
  /** What the user said each column of a text file holds. */
  readonly columns?: readonly string[];
  /** The folder or selection that it came in with. */
  readonly group?: string;
}

const origins = new WeakMap<Dataset, Origin>();

export const originOf = (dataset: Dataset): Origin => origins.get(dataset) ?? {};

export function noteOrigin(dataset: Dataset, origin: Origin): void {
  origins.set(dataset, { ...originOf(dataset), ...origin });
}
