/** The second pass, in a worker: joins nodes with what was found for them, as rows for a build. */
import type { TaskContext } from '../../../../scheduler/messages.ts';
import { withScratchAsync } from '../../../base/scratch.ts';
import type { Scratch } from '../../../base/scratch.ts';
import { bytesOfFragments, loadFragments } from '../../../building/fragments.ts';
import type { Fragment } from '../../../building/fragments.ts';
import type { Routed, Routing } from '../../../building/routed-rows.ts';
import { routeRows } from '../../../building/worker/routing.ts';
import { rowsOf } from '../../../building/worker/row-tasks.ts';
import { filterPoints } from '../../../formats/columns.ts';
import type { Column, Points } from '../../../formats/columns.ts';
import type { RecordShape } from '../../../formats/records.ts';
import { Field, fieldOf, treeOfNode } from '../model/cloud.ts';
import type { Cloud } from '../model/cloud.ts';
import { dropsPoints, keeps, resultAttributes, widthOf } from '../model/operation.ts';
import type { Operation } from '../model/operation.ts';
import { readCloudNode } from './cloud-reader.ts';

export interface ResultRange {
  cloud: Cloud;
  operation: Operation;
  /** For outliers: the greatest mean distance that a point may have. */
  threshold: number;
  shape: RecordShape;
  /** Each node with one fragment from every tile that it reaches into. */
  nodes: { node: number; fragments: Fragment[] }[];
  routing: Routing;
}

/** The findings for a node's points, in their order. */
export async function valuesOf(
  fragments: readonly Fragment[],
  count: number,
  width: number,
  scratch: Scratch,
): Promise<Float32Array> {
  const bytes = scratch.take(Uint8Array, bytesOfFragments(fragments));
  const { buffer, length } = await loadFragments(fragments, bytes);
  const isCut = fragments.length > 1;
  const pointBytes = 4 * (width + Number(isCut));
  if (length !== count * pointBytes) throw new Error('some of its points have no valid position');
  if (!isCut) return new Float32Array(buffer, 0, count * width);

  const values = scratch.take(Float32Array, count * width);
  let byteOffset = 0;
  for (const { byteLength } of fragments) {
    const found = new Float32Array(buffer, byteOffset, (width * byteLength) / pointBytes);
    const indices = new Uint32Array(buffer, byteOffset + found.byteLength, byteLength / pointBytes);
    for (let at = 0, i = 0; i < indices.length; i++) {
      for (let part = 0; part < width; part++) values[width * indices[i] + part] = found[at++];
    }
    byteOffset += byteLength;
  }
  return values;
}

function columnOf(values: Float32Array, width: number, part: number): Float32Array {
  const column = new Float32Array(values.length / width);
  for (let i = 0; i < column.length; i++) column[i] = values[width * i + part];
  return column;
}

function resultOf(range: ResultRange, node: number, points: Points, values: Float32Array): Points {
  const { cloud, operation, threshold } = range;
  if (dropsPoints(operation))
    return filterPoints(points, (i) => keeps(operation, threshold, values[i]));
  if (operation.kind === 'smooth') {
    return { ...points, positions: points.positions.map((value, at) => value + values[at]) };
  }
  const attributes = new Map<string, Column>();
  const { schema } = treeOfNode(cloud, node).ref.info;
  let part = 0;
  for (const { attribute, source } of resultAttributes(operation, schema.attributes)) {
    const column =
      source === undefined
        ? columnOf(values, widthOf(operation), part++)
        : points.attributes.get(source);
    if (column) attributes.set(attribute.name, column);
  }
  return { ...points, attributes };
}

export function routeResult(range: ResultRange, context: TaskContext): Promise<Routed> {
  const { cloud, nodes, shape } = range;
  return withScratchAsync(async (scratch) => {
    const most = nodes.reduce((sum, { node }) => sum + fieldOf(cloud, node, Field.COUNT), 0);
    const rows = scratch.take(Uint8Array, most * shape.layout.stride);
    let end = 0;
    for (const { node, fragments } of nodes) {
      const points = await readCloudNode(cloud, node, undefined, context.signal);
      await withScratchAsync(async (own) => {
        const values = await valuesOf(fragments, points.count, widthOf(range.operation), own);
        const part = rowsOf(resultOf(range, node, points, values), shape);
        rows.set(part, end);
        end += part.length;
      });
    }
    return routeRows(rows.subarray(0, end), shape.layout, range.routing, context);
  });
}
