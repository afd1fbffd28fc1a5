import { readerOptionsOf } from '../formats/scan-format.ts';
import type { ReaderOptions } from '../formats/scan-format.ts';
import { faultInStatement } from '../formats/statement.ts';
import type { Dataset } from './dataset.ts';
import { SceneLayer } from './scene-layer.ts';

/** How a dataset was opened, as far as a saved scene or the list of datasets needs to know. */
export interface Origin extends ReaderOptions {
  readonly url?: string;
  /** The address of the ZIP archive or list of tiles that it is one scan of. */
  readonly containerUrl?: string;
  readonly cacheId?: string;
  /** The folder or selection that it came in with. */
  readonly group?: string;
  /** The name that it had before the user renamed it, by which its file is recognised. */
  readonly openedAs?: string;
}

/** The reader's options among those of a public function. Throws if one has no meaning. */
export function checkedOptions(options: ReaderOptions): ReaderOptions {
  const fault = faultInStatement(options);
  if (fault) throw new TypeError(`The option ${fault}.`);
  return readerOptionsOf(options);
}

export const originOf = (dataset: Dataset): Origin =>
  dataset instanceof SceneLayer ? dataset.origin : {};

export function noteOrigin(layer: SceneLayer, origin: Origin): void {
  layer.origin = { ...layer.origin, ...origin };
}

/** For a dataset whose points have been built anew, and so no longer follow from its source. */
export function forgetSource(layer: SceneLayer): void {
  layer.origin = { group: layer.origin.group };
}
