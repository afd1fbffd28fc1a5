/** What the page knows of an alignment in progress. It outlives the form that shows it. */
import type { ComponentChildren } from 'preact';
import type { Dataset, Vec3 } from '../../../engine/index.ts';
import { perPage } from '../../page.ts';
import { Value } from '../../ui/value.ts';

export const TOOLS = { handles: 'align-handles', pairs: 'align-pairs', level: 'align-level' };

/** A place in a layer's own coordinates, so that it follows the layer. Without one, in the scene's. */
export interface Mark {
  readonly layer?: Dataset;
  readonly position: Vec3;
}

export interface MarkPair {
  readonly moving?: Mark;
  readonly fixed?: Mark;
}

export interface AlignState {
  readonly moving?: Dataset;
  readonly fixed?: Dataset;
  readonly running?: { readonly fraction: number; cancel(): void };
  /** The figures of a move that has been made, until it is kept or taken back. */
  readonly preview?: { readonly figures: ComponentChildren; readonly step: string | undefined };
  readonly matrixText: string;
  readonly pairs: readonly MarkPair[];
  /** The points of the plane to level. */
  readonly plane: readonly Mark[];
  readonly clipped?: boolean;
  readonly scale?: boolean;
}

export const stateOf = perPage(
  () => new Value<AlignState>({ matrixText: '', pairs: [], plane: [] }),
);
