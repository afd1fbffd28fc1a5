/** Existing trees of any format, after edits and filters, as the input of a build. */
import type { TaskOptions, TaskPool } from '../../scheduler/task-pool.ts';
import { AXES, unionAll } from '../base/box.ts';
import type { Box } from '../base/box.ts';
import type { NodeRecord } from '../formats/node-page.ts';
import { isIntegral, packedLayout } from '../formats/records.ts';
import type { RecordShape } from '../formats/records.ts';
import { RANGE_BYTES } from '../formats/scan-format.ts';
import type { Schema } from '../formats/schema.ts';
import type { TreeRef } from '../formats/tree-format.ts';
import { boxAfterEdits, NO_EDITS, prepareSteps, stepsFor } from '../points/edits/edit-log.ts';
import { queryNodes } from '../points/hierarchy.ts';
import { hierarchyOf } from '../reading/hierarchy-of.ts';
import type { EditsAndFilters } from '../reading/node-input.ts';
import { photographsOfTree } from '../reading/photograph-refs.ts';
import type { BuildInput } from './build-input.ts';

export interface TreeInputOptions {
  /** The name of the result. By default it is that of the first tree of each input. */
  readonly name?: string;
  readonly editsAndFilters?: EditsAndFilters;
  readonly signal?: AbortSignal;
}

interface Batch {
  readonly tree: TreeRef;
  readonly nodes: NodeRecord[];
}

const UNTREATED: EditsAndFilters = { edits: NO_EDITS, filters: [] };
const SAMPLED_NODES_PER_BUCKET = 6;
const SAMPLED_POINTS_PER_BUCKET = 2048;
/** Bounds the reads that one task has under way, when nodes are tiny. */
const MAX_BATCH_NODES = 64;

const pointsIn = (nodes: readonly NodeRecord[]): number =>
  nodes.reduce((sum, node) => sum + node.count, 0);

export function shapeOf(schema: Schema, bounds: Box): RecordShape {
  const fits = AXES.every((axis) =>
    [bounds.min[axis], bounds.max[axis]].every(
      (end) => Math.abs((end - schema.offset[axis]) / schema.scale[axis]) < 2 ** 31 - 2,
    ),
  );
  const positionType = isIntegral(schema) && fits ? 'i32' : 'f64';
  return { schema, layout: packedLayout(schema.attributes, positionType) };
}

function rangesOf({ tree, nodes }: Batch, stride: number): Batch[] {
  const ranges: Batch[] = [];
  let room = 0;
  for (const node of nodes) {
    if (room <= 0 || ranges.at(-1)!.nodes.length === MAX_BATCH_NODES) {
      ranges.push({ tree, nodes: [] });
      room = RANGE_BYTES;
    }
    ranges.at(-1)!.nodes.push(node);
    room -= node.count * stride;
  }
  return ranges;
}

function inputOf(
  pool: TaskPool,
  trees: readonly Batch[],
  shape: RecordShape,
  { name = trees[0].tree.info.name, editsAndFilters = UNTREATED }: TreeInputOptions,
): BuildInput {
  const ranges = trees.flatMap((tree) => rangesOf(tree, shape.layout.stride));
  const all = trees.flatMap(({ nodes }) => nodes);
  const sharing = (options: TaskOptions) =>
    ({ ...options, shared: ['tree', 'edits', 'shape'] }) as const;
  return {
    ...shape,
    name,
    estimatedPoints: pointsIn(all),
    rangeCount: ranges.length,
    photographs: trees.flatMap(({ tree }) => photographsOfTree(tree)),
    sample(buckets, options) {
      // Nodes are listed level by level, so every n-th node covers all places and densities.
      const every = Math.ceil(all.length / (SAMPLED_NODES_PER_BUCKET * (buckets + 4)));
      const share = Math.min(
        1,
        (SAMPLED_POINTS_PER_BUCKET * (buckets + 4) * every) / pointsIn(all),
      );
      let place = 0;
      const sampled = ranges
        .map(({ tree, nodes }) => ({ tree, nodes: nodes.filter(() => place++ % every === 0) }))
        .filter(({ nodes }) => nodes.length > 0);
      return Promise.all(
        sampled.map((own) =>
          pool.run(
            'rows.sampleNodes',
            { ...editsAndFilters, ...own, shape, share },
            sharing(options),
          ),
        ),
      );
    },
    route: (range, routing, options) =>
      pool.run(
        'rows.routeNodes',
        { ...editsAndFilters, ...ranges[range], shape, routing },
        sharing(options),
      ),
  };
}

/**
 * One input for each schema among the trees, so that no attribute or precision is lost. Stored
 * integers stay as they are, and a point that an edit has moved goes to the nearest of them.
 */
export async function treeInputs(
  pool: TaskPool,
  trees: readonly TreeRef[],
  options: TreeInputOptions = {},
): Promise<BuildInput[]> {
  const { editsAndFilters = UNTREATED, signal } = options;
  const groups = new Map<string, (Batch & { bounds: Box })[]>();
  for (const tree of trees) {
    await prepareSteps(stepsFor(editsAndFilters.edits, tree));
    const hierarchy = hierarchyOf(pool, tree, signal);
    const after = (box: Box): Box | undefined => boxAfterEdits(box, editsAndFilters.edits, tree);
    const found = await queryNodes(hierarchy, (box) => after(box) !== undefined);
    if (found.length === 0) continue;
    const nodes = found.map((node) => hierarchy.record(node));
    const bounds = unionAll(nodes.map(({ box }) => after(box)!));
    const key = JSON.stringify(tree.info.schema);
    groups.set(key, [...(groups.get(key) ?? []), { tree, nodes, bounds }]);
  }
  return [...groups.values()].map((group) => {
    const bounds = unionAll(group.map((own) => own.bounds));
    return inputOf(pool, group, shapeOf(group[0].tree.info.schema, bounds), options);
  });
}
