/** Counts what edits leave of some trees. Only the nodes that they cut through are read. */
import { inParallel } from '../../scheduler/in-parallel.ts';
import type { TaskContext } from '../../scheduler/messages.ts';
import type { TaskPool } from '../../scheduler/task-pool.ts';
import { fateOf, prepareSteps, stepsFor } from '../edits/edit-log.ts';
import type { EditedTree, EditLog, Tally, TreeStep } from '../edits/edit-log.ts';
import { boxOfPositions, contains, emptyBox, intersection, union } from '../formats/box.ts';
import type { Box } from '../formats/box.ts';
import { TOP } from '../tree/hierarchy.ts';
import type { Hierarchy } from '../tree/hierarchy.ts';
import { SHARED_NODE_FIELDS } from './node-tasks.ts';
import type { NodeInput } from './node-tasks.ts';
import { readTreated } from './treatment.ts';

export const countTasks = {
  async countNode(input: NodeInput, { signal }: TaskContext): Promise<Tally> {
    const { count, positions } = await readTreated(input.tree, input.node, input, [], signal);
    return { points: count, bounds: boxOfPositions(positions) };
  },
};

export interface CountOptions {
  readonly signal: AbortSignal;
  onProgress?(fraction: number): void;
}

interface Tree {
  readonly ref: EditedTree;
  readonly hierarchy: Hierarchy;
}

/** A node that may have to be read. If it only moves, its box may settle the matter. */
interface Doubt extends Tree {
  readonly node: number;
  readonly movedWhole?: Box;
}

const TASK_MILLISECONDS = 10;

const thins = ({ kind }: TreeStep): boolean => kind === 'delete' || kind === 'keep';

/** The tally of all nodes but those that it adds to `doubts`. */
async function survey(
  tree: Tree,
  edits: EditLog,
  doubts: Doubt[],
  signal: AbortSignal,
): Promise<Tally> {
  const { ref, hierarchy } = tree;
  const steps = stepsFor(edits, ref);
  await prepareSteps(steps);
  // A hierarchy may be huge and far away, so the side that is likely the larger is not walked.
  const adding = steps.some(({ kind }) => kind === 'keep');
  let points = adding ? 0 : ref.info.points;
  let bounds = emptyBox();
  let rested = performance.now();

  for (let level = [TOP]; level.length > 0;) {
    const children = await Promise.all(level.map((node) => hierarchy.children(node)));
    level = [];
    for (const node of children.flat()) {
      if (performance.now() - rested > TASK_MILLISECONDS) {
        await new Promise((resolve) => setTimeout(resolve));
        rested = performance.now();
      }
      signal.throwIfAborted();
      const count = hierarchy.count(node);
      const { box, touching } = fateOf(intersection(hierarchy.box(node), ref.info.bounds), steps);
      const intact = box && touching.every(({ kind }) => kind === 'classify');
      if (intact) bounds = union(bounds, box);
      if (adding ? !box : intact) continue;
      level.push(node);
      if (intact) points += count;
      else if (!adding) points -= count;
      if (intact || !box || count === 0) continue;
      doubts.push({ ...tree, node, movedWhole: touching.some(thins) ? undefined : box });
    }
  }
  return { points, bounds };
}

export async function countEdited(
  pool: TaskPool,
  trees: readonly Tree[],
  edits: EditLog,
  { signal, onProgress }: CountOptions,
): Promise<Tally> {
  const run = pool.client<typeof countTasks>();
  const total = { points: 0, bounds: emptyBox() };
  const add = ({ points, bounds }: Tally): void => {
    total.points += points;
    total.bounds = union(total.bounds, bounds);
  };
  const known = ({ min, max }: Box): boolean =>
    contains(total.bounds, ...min) && contains(total.bounds, ...max);

  const doubts: Doubt[] = [];
  for (const tree of trees) add(await survey(tree, edits, doubts, signal));
  let done = 0;
  await inParallel(doubts.length, pool.workers + 1, async (index) => {
    const { ref: tree, hierarchy, node, movedWhole } = doubts[index];
    if (movedWhole && known(movedWhole)) {
      total.points += hierarchy.count(node);
    } else {
      const input = { tree, node: hierarchy.record(node), edits, filters: [] };
      const options = { rank: 'build', light: true, signal, shared: SHARED_NODE_FIELDS } as const;
      add(await run('countNode', input, options));
    }
    onProgress?.(++done / doubts.length);
  });
  return total;
}
