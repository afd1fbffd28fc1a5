/** Blends each point's samples, and hands the points to the builder with their new colours. */
import type { TaskContext } from '../../../../scheduler/messages.ts';
import { loadFragments } from '../../../building/fragments.ts';
import type { Fragment } from '../../../building/fragments.ts';
import type { Routed, Routing } from '../../../building/routed-rows.ts';
import { routeRows } from '../../../building/worker/routing.ts';
import { rowsOf } from '../../../building/worker/row-tasks.ts';
import { COLOUR_NAMES } from '../../../formats/attribute-names.ts';
import { colourDepth } from '../../../formats/colour-depth.ts';
import type { Points } from '../../../formats/columns.ts';
import type { NodeRecord } from '../../../formats/node-page.ts';
import { joinRecords } from '../../../formats/records.ts';
import type { RecordShape } from '../../../formats/records.ts';
import type { TreeInfo } from '../../../formats/tree-format.ts';
import { INVALID_COLOUR, missingValuesOf } from '../../../formats/unmeasured.ts';
import type { NodeInput } from '../../../reading/node-input.ts';
import { readEditedNode } from '../../../reading/worker/edited-node.ts';
import { QUALITY, SAMPLE_BYTES } from './sample-photograph.ts';

interface RouteInput extends Omit<NodeInput, 'node'> {
  nodes: readonly { node: NodeRecord; samples: readonly Fragment[] }[];
  shape: RecordShape;
  routing: Routing;
}

/** A photograph with half the detail counts a sixteenth, so two blend only where they are alike. */
const WEIGHTS = Float64Array.from({ length: 256 }, (_, quality) =>
  quality > 0 ? 16 ** (quality / QUALITY.octave) : 0,
);

/** For each point, the weighted sums of red, green and blue, and the sum of the weights. */
async function sumsOf(count: number, fragments: readonly Fragment[]): Promise<Float64Array> {
  const sums = new Float64Array(SAMPLE_BYTES * count);
  const samples = new Uint8Array(sums.length);
  for (const fragment of fragments) {
    await loadFragments([fragment], samples);
    for (let at = 0; at < samples.length; at += SAMPLE_BYTES) {
      const weight = WEIGHTS[samples[at + 3]];
      for (let channel = 0; channel < 3; channel++)
        sums[at + channel] += weight * samples[at + channel];
      sums[at + 3] += weight;
    }
  }
  return sums;
}

/** A point that no photograph sees keeps its colour, or is flagged as having none. Returns how many are seen. */
function recolour(points: Points, { schema, ranges }: TreeInfo, sums: Float64Array): number {
  const { count, attributes } = points;
  const depth = colourDepth(schema, ranges);
  const flags = missingValuesOf(points, schema, 'red') ?? new Uint8Array(count).fill(depth ? 0 : 1);
  COLOUR_NAMES.forEach((name, channel) => {
    const before = depth > 0 ? attributes.get(name) : undefined;
    const bytes = new Uint8ClampedArray(count);
    for (let i = 0, at = 0; i < count; i++, at += SAMPLE_BYTES) {
      if (sums[at + 3] > 0) bytes[i] = sums[at + channel] / sums[at + 3];
      else if (before) bytes[i] = (255 * Number(before[i])) / depth;
    }
    attributes.set(name, new Uint8Array(bytes.buffer));
  });
  let seen = 0;
  for (let i = 0; i < count; i++) {
    if (sums[SAMPLE_BYTES * i + 3] === 0) continue;
    flags[i] = 0;
    seen++;
  }
  attributes.set(INVALID_COLOUR, flags);
  return seen;
}

export async function routeColoured(
  input: RouteInput,
  context: TaskContext,
): Promise<{ routed: Routed; seen: number }> {
  const { tree, nodes, shape, routing } = input;
  const parts: Uint8Array[] = [];
  let seen = 0;
  for (const { node, samples } of nodes) {
    const points = await readEditedNode(tree, node, input, undefined, context.signal);
    seen += recolour(points, tree.info, await sumsOf(points.count, samples));
    parts.push(rowsOf(points, shape));
  }
  return { routed: await routeRows(joinRecords(parts), shape.layout, routing, context), seen };
}
