/** Reads and builds scans on this thread, through the engine's own tasks. */
import { randomUUID } from 'node:crypto';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { withScratchAsync } from '../../engine/base/scratch.ts';
import { ScanInput } from '../../engine/building/build-input.ts';
import { buildTree } from '../../engine/building/build-tree.ts';
import { summaryOfTallies, tallyScan } from '../../engine/features/info/summary.ts';
import { pointsOfRecords } from '../../engine/formats/records.ts';
import { NO_EDITS } from '../../engine/points/edits/edit-log.ts';
import { queryNodes } from '../../engine/points/hierarchy.ts';
import { hierarchyOf } from '../../engine/reading/hierarchy-of.ts';
import { readRange } from '../../engine/reading/worker/readers.ts';
import { SegmentList } from '../../engine/store/segment-sink.ts';
import { storedTree, storeOfSegments } from '../../engine/store/stored-trees.ts';
import { inlinePool } from './inline-pool.js';

export const pool = inlinePool();
export const run = pool.run.bind(pool);

export const blobSource = (content, name = 'test-scan') => ({
  kind: 'blob',
  name,
  blob: new Blob([content]),
});
export const pathSource = (path) => ({ kind: 'path', name: path, path });

export const inspect = (source, options = {}) =>
  run('open.inspect', { source, options }, { rank: 'overview' });

/** What `stillpoint info` computes. */
export const summaryOf = async (source, options) =>
  summaryOfTallies(await tallyScan(pool, await inspect(source, options), () => {}));

/** Columns as plain objects: `{ x, y, z, ...attributes }`, with attributes as stored. */
export const listPoints = ({ count, positions, attributes }) =>
  Array.from({ length: count }, (_, i) => {
    const point = { x: positions[3 * i], y: positions[3 * i + 1], z: positions[3 * i + 2] };
    for (const [name, column] of attributes) point[name] = column[i];
    return point;
  });

/** Every point of a raw scan, in file order. */
export async function readScan(source, options) {
  const { plan } = await inspect(source, options);
  const ranges = [];
  for (let range = 0; range < plan.rangeCount; range++) {
    await withScratchAsync(async (scratch) => {
      const rows = await readRange(plan, range, { signal: new AbortController().signal, scratch });
      ranges.push(listPoints(pointsOfRecords(rows, plan)));
    });
  }
  return { plan, points: ranges.flat() };
}

/** Builds a raw scan in memory, and returns a reference to the tree. */
export async function buildScan(source, options = {}, planChanges = {}) {
  const { plan } = await inspect(source);
  const segmentList = new SegmentList({ kind: 'memory' });
  const spillFolder = join(tmpdir(), `stillpoint-spill-${randomUUID()}`);
  const settings = { segmentList, spillFolder, holdBytes: 1 << 28, ...options };
  const info = await buildTree(pool, new ScanInput(pool, { ...plan, ...planChanges }), settings);
  return info && storedTree(info, storeOfSegments(segmentList));
}

export const readNode = (tree, node) =>
  run(
    'node.readPoints',
    { tree, node, edits: NO_EDITS, filters: [] },
    { rank: 'detail', shared: ['tree'] },
  );

/** The points of every node whose box passes `test`. */
export async function readTree(tree, test = () => true) {
  const hierarchy = hierarchyOf(pool, tree);
  const nodes = await queryNodes(hierarchy, test);
  const blocks = await Promise.all(nodes.map((node) => readNode(tree, hierarchy.record(node))));
  return blocks.flatMap(listPoints);
}

/** Points as sorted text, so that two sets compare quickly whatever their order. */
export const asSet = (points) => points.map((point) => Object.values(point).join()).sort();
