/** Directs the colouring of trees from photographs, in a browser or in Node. Workers do all the work. */
import { inParallel } from '../../../scheduler/in-parallel.ts';
import type { TaskPool } from '../../../scheduler/task-pool.ts';
import { ScanError } from '../../base/scan-error.ts';
import type { BuildInput } from '../../building/build-input.ts';
import type { BuildProgress } from '../../building/build-tree.ts';
import type { Fragment } from '../../building/fragments.ts';
import { treeInputs } from '../../building/tree-input.ts';
import { projectorOf } from '../../crs/reprojection.ts';
import { COLOUR_NAMES } from '../../formats/attribute-names.ts';
import { isCalibrated } from '../../formats/photographs.ts';
import { packedLayout } from '../../formats/records.ts';
import { RANGE_BYTES } from '../../formats/scan-format.ts';
import { INVALID_COLOUR } from '../../formats/unmeasured.ts';
import { TOP } from '../../points/hierarchy.ts';
import type { PhotographRef } from '../../reading/photograph-refs.ts';
import type { QueryTree } from '../../reading/region-query.ts';
import { planSampling } from './model/plan-sampling.ts';
import type { PlacedNode } from './model/plan-sampling.ts';
import type { TreeNode } from './worker/sample-photograph.ts';

export interface ColouriseJob {
  /** Of the scan, for messages; and of the result. */
  readonly name: string;
  readonly resultName: string;
  readonly trees: readonly QueryTree[];
  /** Their poses are in the coordinates that the trees are placed in. */
  readonly photographs: readonly PhotographRef[];
  /** The caller removes it. */
  readonly spillFolder: string;
  readonly signal?: AbortSignal;
  onProgress(fraction: number): void;
  warn(warning: string): void;
}

interface Node extends TreeNode, PlacedNode {
  /** One for each photograph that sees some of its points. */
  readonly samples: Fragment[];
}

const SAMPLING_SHARE = 0.7;
const NEW_NAMES = [...COLOUR_NAMES, INVALID_COLOUR];

async function nodesOf({ hierarchy, boxOf, placement }: QueryTree, tree: number): Promise<Node[]> {
  const { reprojection } = placement;
  const scale = reprojection ? (await projectorOf(reprojection)).spacingScale : 1;
  async function below(parent: number, parentSpacing: number): Promise<Node[]> {
    const branches = (await hierarchy.children(parent)).map(async (index) => {
      const node = hierarchy.record(index);
      const box = boxOf(node.box);
      if (!box) return [];
      if (node.count === 0) return below(index, parentSpacing);
      const own = { tree, node, box, parentSpacing, samples: [] };
      return [own, ...(await below(index, scale * node.spacing))];
    });
    return (await Promise.all(branches)).flat();
  }
  return below(TOP, Infinity);
}

async function sample(pool: TaskPool, job: ColouriseJob, nodes: readonly Node[]): Promise<void> {
  const { photographs, signal, spillFolder: folder } = job;
  const planOf = planSampling(photographs, nodes);
  const trees = job.trees.map(({ ref, editsAndFilters, placement }) => ({
    ...editsAndFilters,
    tree: ref,
    placement,
  }));
  const listed = (indices: number[]): TreeNode[] =>
    indices.map((index) => ({ tree: nodes[index].tree, node: nodes[index].node }));
  const shares = photographs.map(() => 0);
  await inParallel(photographs.length, pool.workers, async (index) => {
    const photograph = photographs[index];
    const { targets, occluders, cellsPerRadian } = planOf(photograph);
    function onProgress(share: number): void {
      shares[index] = share;
      job.onProgress((SAMPLING_SHARE * shares.reduce((a, b) => a + b)) / shares.length);
    }
    if (targets.length === 0) return onProgress(1);
    const request = { photograph, trees, cellsPerRadian, spill: { folder, name: `${index}` } };
    const memoryBytes = 8 * photograph.camera.width * photograph.camera.height;
    const { fragments, fault } = await pool.run(
      'photographs.sample',
      { ...request, targets: listed(targets), occluders: listed(occluders) },
      { rank: 'build', signal, shared: ['trees'], memoryBytes, onProgress },
    );
    if (fault) job.warn(`${fault}, and gives no colour`);
    for (const [target, fragment] of fragments) nodes[targets[target]].samples.push(fragment);
  });
}

/** The points of a tree as `plain` has them, but with the colours of their samples. */
function colouredInput(
  pool: TaskPool,
  plain: BuildInput,
  { ref, editsAndFilters }: QueryTree,
  nodes: readonly Node[],
  onSeen: (points: number) => void,
): BuildInput {
  const attributes = [
    ...plain.schema.attributes.filter(({ name }) => !NEW_NAMES.includes(name)),
    ...NEW_NAMES.map((name) => ({ name, type: 'u8' as const })),
  ];
  const layout = packedLayout(attributes, plain.layout.positionType);
  const shape = { schema: { ...plain.schema, attributes }, layout };
  const ranges: Pick<Node, 'node' | 'samples'>[][] = [];
  let bytes = Infinity;
  for (const { node, samples } of nodes) {
    if (bytes >= RANGE_BYTES) [ranges[ranges.length], bytes] = [[], 0];
    ranges.at(-1)!.push({ node, samples });
    bytes += node.count * layout.stride;
  }
  return {
    ...plain,
    ...shape,
    rangeCount: ranges.length,
    async route(range, routing, options) {
      const { routed, seen } = await pool.run(
        'photographs.routeColoured',
        { ...editsAndFilters, tree: ref, nodes: ranges[range], shape, routing },
        { ...options, shared: ['tree', 'edits', 'shape'] },
      );
      onSeen(seen);
      return routed;
    },
  };
}

/** Resolves with what `build` gives, and with the number of points that a photograph sees. */
export async function colouriseTrees<Built>(
  pool: TaskPool,
  job: ColouriseJob,
  build: (inputs: BuildInput[], onProgress: (progress: BuildProgress) => void) => Promise<Built>,
): Promise<{ built: Built; coloured: number }> {
  const { name, trees, signal } = job;
  const photographs = job.photographs.filter(({ camera }) => isCalibrated(camera));
  if (photographs.length === 0)
    throw new ScanError(name, 'there is no photograph with a known camera to take colour from');
  const nodesByTree = await Promise.all(trees.map(nodesOf));
  const nodes = nodesByTree.flat();
  await sample(pool, { ...job, photographs }, nodes);
  if (nodes.every(({ samples }) => samples.length === 0))
    throw new ScanError(name, 'no photograph shows any of its points; check their poses');

  let coloured = 0;
  const inputs: BuildInput[] = [];
  for (const [index, tree] of trees.entries()) {
    const options = { name: job.resultName, editsAndFilters: tree.editsAndFilters, signal };
    for (const plain of await treeInputs(pool, [tree.ref], options))
      inputs.push(colouredInput(pool, plain, tree, nodesByTree[index], (own) => (coloured += own)));
  }
  const built = await build(inputs, ({ routedPoints, builtPoints, totalPoints }) => {
    const share = Math.min(1, (routedPoints + builtPoints) / (2 * totalPoints || 1));
    job.onProgress(SAMPLING_SHARE + (1 - SAMPLING_SHARE) * share);
  });
  return { built, coloured };
}
