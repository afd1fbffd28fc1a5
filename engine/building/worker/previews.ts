/** Takes the samples of a scan's rows that are shown, and picked, until its tree exists. */
import type { TaskContext } from '../../../scheduler/messages.ts';
import { emptyBox } from '../../base/box.ts';
import type { Box, Vec3 } from '../../base/box.ts';
import { mix } from '../../base/checksum.ts';
import { colourDepth } from '../../formats/colour-depth.ts';
import { finiteRange, numbersOf } from '../../formats/columns.ts';
import { draftSpacing, focusOf } from '../../formats/focus.ts';
import { countRecords, pointsOfRecords } from '../../formats/records.ts';
import type { RecordShape } from '../../formats/records.ts';
import type { ValueRange } from '../../formats/tree-format.ts';
import { attributesForCauses, causesOf, measuredPositions } from '../../formats/unmeasured.ts';
import { viewOf } from '../../io/byte-source.ts';
import { sampleRows } from '../../points/worker/sample-rows.ts';
import type { VertexBlock, VertexOptions } from '../../reading/vertex-layout.ts';
import { STATION } from '../../reading/worker/uncoloured-points.ts';
import { attributesForVertices, vertexBuffers, verticesOf } from '../../reading/worker/vertices.ts';

/** The points whose dot product with `normal` is at least `least`. */
export interface HalfSpace {
  readonly normal: Vec3;
  readonly least: number;
}

/** Points to show until the tree exists, with what they reveal about the scan. */
export interface Preview {
  readonly block: VertexBlock;
  /** The same points as the file has them, with every attribute. */
  readonly rows: Uint8Array;
  /** It was taken from one view alone. */
  readonly isDetail: boolean;
  /** Empty when the request gave a spacing, because the opening view is already set by then. */
  readonly focus: Box;
  readonly ranges: ValueRange[];
}

export interface PreviewRequest {
  readonly vertexOptions: VertexOptions;
  readonly points: number;
  /** The spacing to draw them at; estimated if absent. */
  readonly spacing?: number;
  /** The scan is one of many, so its few points must be drawn large enough to cover it. */
  readonly isSparse?: boolean;
  /** Takes only points that lie in all of these, which are in stored coordinates. */
  readonly within?: readonly HalfSpace[];
}

/** A copy of at most `wanted` of the rows that lie in every half-space. */
function rowsWithin(
  rows: Uint8Array,
  { layout }: RecordShape,
  within: readonly HalfSpace[],
  wanted: number,
): Uint8Array {
  const { stride } = layout;
  const view = viewOf(rows);
  const wide = layout.positionType === 'f64';
  const planes = Float64Array.from(within.flatMap(({ normal, least }) => [...normal, least]));
  const starts = new Int32Array(countRecords(rows, layout));
  let found = 0;
  for (let at = 0; at + stride <= rows.length; at += stride) {
    const x = wide ? view.getFloat64(at, true) : view.getInt32(at, true);
    const y = wide ? view.getFloat64(at + 8, true) : view.getInt32(at + 4, true);
    const z = wide ? view.getFloat64(at + 16, true) : view.getInt32(at + 8, true);
    let p = 0;
    while (
      p < planes.length &&
      x * planes[p] + y * planes[p + 1] + z * planes[p + 2] >= planes[p + 3]
    )
      p += 4;
    if (p === planes.length) starts[found++] = at;
  }
  const count = Math.min(found, Math.floor(wanted));
  const taken = new Uint8Array(count * stride);
  const stretch = Math.floor(found / count);
  for (let i = 0; i < count; i++) {
    const start = starts[Math.floor((found * i) / count) + ((mix(i + 1) >>> 0) % stretch)];
    for (let byte = 0; byte < stride; byte++) taken[i * stride + byte] = rows[start + byte];
  }
  return taken;
}

async function previewOf(
  rows: Uint8Array,
  shape: RecordShape,
  { vertexOptions, spacing, within, isSparse }: PreviewRequest,
): Promise<Preview> {
  const { schema } = shape;
  const names = [
    ...attributesForVertices(vertexOptions, schema),
    ...attributesForCauses(schema),
    STATION,
  ];
  const points = pointsOfRecords(rows, shape, names);
  const ranges = schema.attributes.map(({ name }) => {
    const column = points.attributes.get(name);
    return column ? finiteRange(numbersOf(column)) : null;
  });
  const focus =
    spacing === undefined
      ? focusOf(measuredPositions(points, schema).subarray(0, 3 * 8192), schema)
      : emptyBox();
  const source = {
    schema,
    ranges,
    causes: causesOf(points, schema),
    colourDepth: colourDepth(schema, ranges),
    spacing: spacing ?? draftSpacing(focus, schema, isSparse ? points.count : undefined),
  };
  const block = await verticesOf(points, source, vertexOptions);
  return { block, rows, isDetail: within !== undefined, focus, ranges };
}

/** One preview for each request that finds any points. `rows` may be scratch memory. */
export async function previewsOf(
  rows: Uint8Array,
  shape: RecordShape,
  requests: readonly PreviewRequest[] = [],
  context: TaskContext,
): Promise<Preview[]> {
  const previews: Preview[] = [];
  for (const request of requests) {
    const { within, points } = request;
    const sample = within
      ? rowsWithin(rows, shape, within, points)
      : sampleRows(rows, shape.layout.stride, points);
    if (sample.length === 0) continue;
    const preview = await previewOf(sample, shape, request);
    context.transfer(sample.buffer, ...vertexBuffers(preview.block));
    previews.push(preview);
  }
  return previews;
}
