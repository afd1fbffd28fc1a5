/** The edits of a dataset, and what they do to a box of its immutable blocks. */
import { intersection, isEmpty, union } from '../formats/box.ts';
import type { Box } from '../formats/box.ts';
import type { TreeInfo, TreeRef } from '../formats/tree-format.ts';
import type { Relation } from '../tree/region.ts';
import type { Filter } from './filters.ts';
import { boxAfterMotion, boxIn, loadSpace } from './motion.ts';
import type { Motion } from './motion.ts';
import { boundsOfCover, coverOf, relationOf } from './volume.ts';
import type { Cover, Volume } from './volume.ts';

/** The points of a volume that passed the filters when the step was made. */
export interface Target {
  readonly volume: Volume;
  readonly filters: readonly Filter[];
}

/** Where trees can be opened again. Empty for a scan that has none of its own. */
export interface TreeOrigin {
  readonly cacheId?: string;
  /** Those under `cacheId`, whose segments outlive their manifest for as long as a log names them. */
  readonly trees?: readonly TreeInfo[];
  readonly url?: string;
}

export type TargetedStep = Target &
  (
    | { readonly kind: 'delete' | 'keep' | 'highlight' }
    | { readonly kind: 'classify'; readonly classification: number }
    /** `matrix` acts in the volume's space. */
    | { readonly kind: 'move'; readonly id: string; readonly matrix: readonly number[] }
  );

/** Brings in another scan, with the edits that it had. The steps before it leave that scan alone. */
export interface MergeStep {
  readonly kind: 'merge';
  readonly name: string;
  readonly origin: TreeOrigin;
  readonly steps: readonly Step[];
  readonly motion?: Motion;
}

export type Step = TargetedStep | MergeStep;

/** Plain, immutable data. A change makes a new log. */
export interface EditLog {
  readonly steps: readonly Step[];
}

export const NO_EDITS: EditLog = { steps: [] };

/** What a log leaves of a dataset, in the dataset's own coordinates. */
export interface Tally {
  readonly points: number;
  readonly bounds: Box;
}

export const withStep = (log: EditLog, step: Step): EditLog => ({ steps: [...log.steps, step] });

/** What is done to the points of one tree. `place` moves them all. */
export type TreeStep = TargetedStep | ({ readonly kind: 'place' } & Motion);

/** A tree that edits have brought into a dataset, or given another schema. Its boxes are as stored. */
export interface EditedTree extends TreeRef {
  readonly edited?: {
    /** The tree to read blocks from. */
    readonly stored: TreeRef;
    /** What happens to its points before they join the dataset's log, at `firstStep`. */
    readonly before: readonly TreeStep[];
    readonly firstStep: number;
  };
}

export function stepsFor(log: EditLog, tree?: EditedTree): TreeStep[] {
  const { before = [], firstStep = 0 } = tree?.edited ?? {};
  return [...before, ...log.steps.slice(firstStep).filter((step) => step.kind !== 'merge')];
}

/** Must have ended before steps are applied, to points or to boxes. */
export async function prepareSteps(steps: readonly TreeStep[]): Promise<void> {
  const spaces = steps.flatMap((step) =>
    step.kind === 'place' ? [step.from, step.to] : [step.volume.space],
  );
  for (const space of new Set(spaces)) await loadSpace(space);
}

export const motionOf = ({ volume, matrix }: Target & Pick<Motion, 'matrix'>): Motion => ({
  from: volume.space,
  matrix,
  to: volume.space,
});

/** What steps do to the points of a box, as far as the box alone can tell. */
export interface Fate {
  /** Where they can be afterwards; undefined if none is left. */
  box: Box | undefined;
  /** The steps that may change some of them. */
  readonly touching: TreeStep[];
  /** Which of them each move took, by its id. */
  readonly moves: Map<string | undefined, Relation>;
}

/** `fate.box` must be there. */
export const coverIn = ({ box, moves }: Fate, volume: Volume): Cover =>
  coverOf(volume, boxIn(volume.space, box!), moves.get(volume.moved) ?? 'outside');

function follow(fate: Fate, box: Box, step: TreeStep): void {
  if (step.kind === 'place') {
    fate.box = boxAfterMotion(box, step);
    fate.touching.push(step);
    return;
  }
  const cover = coverIn(fate, step.volume);
  const spatial = relationOf(cover);
  const relation = spatial === 'inside' && step.filters.length > 0 ? 'partly' : spatial;
  if (relation === (step.kind === 'keep' ? 'inside' : 'outside')) return;
  fate.touching.push(step);

  const confined = step.volume.space ? undefined : boundsOfCover(cover);
  const taken = confined ? intersection(box, confined) : box;
  if (step.kind === 'delete' && relation === 'inside') fate.box = undefined;
  if (step.kind === 'keep') fate.box = relation === 'outside' || isEmpty(taken) ? undefined : taken;
  if (step.kind === 'move' && !isEmpty(taken)) {
    const moved = boxAfterMotion(taken, motionOf(step));
    fate.box = relation === 'inside' ? moved : union(box, moved);
    fate.moves.set(step.id, relation);
  }
}

export function fateOf(box: Box, steps: readonly TreeStep[]): Fate {
  const fate: Fate = { box, touching: [], moves: new Map() };
  if (isEmpty(box)) return fate;
  for (const step of steps) if (fate.box) follow(fate, fate.box, step);
  return fate;
}

/** Where the points of a stored box of `tree` can be after the edits; undefined if none is left. */
export const boxAfterEdits = (box: Box, log: EditLog, tree?: TreeRef): Box | undefined =>
  log.steps.length === 0 && !(tree as EditedTree | undefined)?.edited
    ? box
    : fateOf(box, stepsFor(log, tree)).box;
