/** The outcome of an examination as inputs for the builder: one for each schema among the trees. */
import type { TaskPool } from '../../../scheduler/task-pool.ts';
import { diagonalOf, grown, unionAll } from '../../base/box.ts';
import type { Box } from '../../base/box.ts';
import type { BuildInput } from '../../building/build-input.ts';
import { heldBuffers } from '../../building/fragments.ts';
import { shapeOf } from '../../building/tree-input.ts';
import { isIntegral } from '../../formats/records.ts';
import type { RecordShape } from '../../formats/records.ts';
import { RANGE_BYTES } from '../../formats/scan-format.ts';
import type { Schema } from '../../formats/schema.ts';
import { boxAfterEdits } from '../../points/edits/edit-log.ts';
import { Field, fieldOf, nodeCountOf } from './model/cloud.ts';
import type { Cloud, CloudTree } from './model/cloud.ts';
import { resultAttributes } from './model/operation.ts';
import type { Operation } from './model/operation.ts';
import type { Finding } from './worker/examine-tile.ts';

export interface Examination {
  readonly cloud: Cloud;
  readonly operation: Operation;
  readonly threshold: number;
  /** For each node, what every tile that it reaches into found. */
  readonly findings: Finding[][];
}

/** Where a tree's points can end up, in its own coordinates. */
function boundsOf({ ref, editsAndFilters }: CloudTree, { kind }: Operation): Box[] {
  const box = boxAfterEdits(ref.info.bounds, editsAndFilters.edits, ref);
  if (!box) return [];
  return [kind === 'smooth' ? grown(box, diagonalOf(box)) : box];
}

function storedSample(findings: readonly Finding[], { scale, offset }: Schema): Float64Array {
  const stored = new Float64Array(findings.reduce((sum, { sample }) => sum + sample.length, 0));
  let at = 0;
  for (const { sample } of findings) {
    for (let i = 0; i < sample.length; i++)
      stored[at++] = (sample[i] - offset[i % 3]) / scale[i % 3];
  }
  return stored;
}

export function rangesOf(cloud: Cloud, nodes: readonly number[], stride: number): number[][] {
  const ranges: number[][] = [];
  let bytes = Infinity;
  for (const node of nodes) {
    if (bytes >= RANGE_BYTES) [ranges[ranges.length], bytes] = [[], 0];
    ranges.at(-1)!.push(node);
    bytes += fieldOf(cloud, node, Field.COUNT) * stride;
  }
  return ranges;
}

function inputOf(
  pool: TaskPool,
  { findings, ...job }: Examination,
  name: string,
  shape: RecordShape,
  nodes: readonly number[],
): BuildInput {
  const ranges = rangesOf(job.cloud, nodes, shape.layout.stride);
  const all = (): Finding[] => nodes.flatMap((node) => findings[node]);
  return {
    ...shape,
    name,
    estimatedPoints: all().reduce((sum, { points }) => sum + points, 0),
    rangeCount: ranges.length,
    sample: async () => [storedSample(all(), shape.schema)],
    route(range, routing, options) {
      const own = ranges[range].map((node) => ({
        node,
        fragments: findings[node].splice(0).map(({ fragment }) => fragment),
      }));
      const transfer = heldBuffers(own.flatMap(({ fragments }) => fragments));
      const input = { ...job, shape, nodes: own, routing };
      return pool.run('process.routeResult', input, {
        ...options,
        transfer,
        shared: ['cloud', 'shape'],
      });
    },
  };
}

export function resultInputs(pool: TaskPool, examination: Examination, name: string): BuildInput[] {
  const { cloud, operation, findings } = examination;
  const keys = cloud.trees.map(({ ref }) => JSON.stringify(ref.info.schema));
  const groups = new Map<string, number[]>();
  for (let node = 0; node < nodeCountOf(cloud); node++) {
    if (findings[node].every(({ points }) => points === 0)) continue;
    const key = keys[fieldOf(cloud, node, Field.TREE)];
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(node);
  }
  return [...groups].map(([key, nodes]) => {
    const trees = cloud.trees.filter((_, tree) => keys[tree] === key);
    const { schema } = trees[0].ref.info;
    const attributes = resultAttributes(operation, schema.attributes).map(
      ({ attribute }) => attribute,
    );
    const bounds = unionAll(trees.flatMap((tree) => boundsOf(tree, operation)));
    // Smoothing takes points off any grid but that of stored integers.
    const step = operation.kind === 'smooth' && !isIntegral(schema) ? 0 : schema.step;
    return inputOf(
      pool,
      examination,
      name,
      shapeOf({ ...schema, step, attributes }, bounds),
      nodes,
    );
  });
}
