import type { TaskContext } from '../../../../scheduler/messages.ts';
import { AXES, perAxis } from '../../../base/box.ts';
import { withScratchAsync } from '../../../base/scratch.ts';
import { COLOUR_NAMES } from '../../../formats/attribute-names.ts';
import type { Points } from '../../../formats/columns.ts';
import { mayHoldNoDataHeight } from '../../../formats/no-data-heights.ts';
import type { NodeRecord } from '../../../formats/node-page.ts';
import { emptyNotes } from '../../../formats/range-notes.ts';
import { pointsOfRecords } from '../../../formats/records.ts';
import type { RecordShape } from '../../../formats/records.ts';
import type { ScanPlan } from '../../../formats/scan-format.ts';
import { bytesOfType } from '../../../formats/schema.ts';
import type { Schema } from '../../../formats/schema.ts';
import type { TreeRef, ValueRange } from '../../../formats/tree-format.ts';
import {
  attributesForCauses,
  attributesForValues,
  Cause,
  causesOf,
  countCauses,
  isMarker,
  missingValuesOf,
  noDataTestOf,
  possibleCauses,
} from '../../../formats/unmeasured.ts';
import { formatOfTree, readRange } from '../../../reading/worker/readers.ts';
import { scaledTally } from '../model/tallies.ts';
import type { Tallies, Tally } from '../model/tallies.ts';
import { tallyColumn, tallyRows } from './tally-values.ts';

/** Tallies an attribute as it is stored, without the points for which `skipped` is not 0. */
type AttributeTally = (index: number, skipped?: Uint8Array) => Tally | undefined;

/** `points` needs only the columns that could mark a point or a value as unmeasured. */
function attributeTallies(
  points: Points,
  schema: Schema,
  includeUnmeasured: boolean,
  tallyOf: AttributeTally,
): Omit<Tallies, 'positions'> {
  const attributes = new Map<string, Tally>();
  const missingValues = new Map<string, number>();
  const causes = includeUnmeasured ? undefined : causesOf(points, schema);
  schema.attributes.forEach((attribute, index) => {
    const { name, scale, offset } = attribute;
    const whole = includeUnmeasured || isMarker(attribute);
    const missing = whole ? undefined : missingValuesOf(points, schema, name);
    if (missing) {
      const count = missing.reduce((sum, own, i) => sum + Number(own > 0 && !causes?.[i]), 0);
      if (count > 0) missingValues.set(name, count);
    }
    // Like positions, colours are summarised as they are stored: they have no ramp to spoil.
    const unmeasured = whole || COLOUR_NAMES.some((own) => own === name) ? undefined : causes;
    const stored = tallyOf(
      index,
      missing?.map((own, i) => own || (unmeasured?.[i] ?? 0)) ?? unmeasured,
    );
    if (stored?.count) attributes.set(name, scaledTally(stored, scale, offset));
  });
  const noDataHeights = new Set<number>();
  causes?.forEach((cause, i) => {
    if (cause === Cause.NO_DATA) noDataHeights.add(points.positions[3 * i + 2]);
  });
  return { attributes, leftOut: countCauses(causes), missingValues, noDataHeights };
}

/** The columns of the rows that, by their ranges, could mark something as unmeasured. */
function markingColumns(
  rows: Uint8Array,
  shape: RecordShape,
  positions: readonly Tally[],
  stored: readonly Tally[],
): Points {
  const { schema } = shape;
  const ranges = stored.map(({ count, min, max }): ValueRange => (count ? [min, max] : null));
  const { withheld, noise } = possibleCauses(schema, ranges);
  const names = withheld || noise ? attributesForCauses(schema, ranges) : [];
  for (const attribute of schema.attributes) {
    const flags = attributesForValues([attribute.name], schema, ranges);
    if (flags.length > 0 || noDataTestOf(attribute, schema)) names.push(attribute.name, ...flags);
  }
  const [min, max] = (['min', 'max'] as const).map((end) =>
    perAxis((axis) => positions[axis][end]),
  );
  if (names.length > 0 || mayHoldNoDataHeight({ min, max }))
    return pointsOfRecords(rows, shape, names);
  return pointsOfRecords(rows.subarray(0, 0), shape, names);
}

function talliesOfRows(rows: Uint8Array, shape: RecordShape, includeUnmeasured: boolean): Tallies {
  const { schema, layout } = shape;
  const { stride, positionType: type } = layout;
  const axes = AXES.map((axis) => ({ byteOffset: axis * bytesOfType(type), type }));
  const fields = layout.fields.map((own, at) => ({ ...own, type: schema.attributes[at].type }));
  const all = tallyRows(rows, stride, [...fields, ...axes]);
  const positions = all
    .splice(fields.length)
    .map((own, axis) => scaledTally(own, schema.scale[axis], schema.offset[axis]));

  // Most attributes leave out the same points, so one more pass serves them all.
  const passes = new Map<Uint8Array | undefined, Tally[]>([[undefined, all]]);
  const tallyOf: AttributeTally = (index, skipped) => {
    if (!passes.has(skipped)) passes.set(skipped, tallyRows(rows, stride, fields, skipped));
    return passes.get(skipped)![index];
  };
  const points = markingColumns(rows, shape, positions, all);
  return { positions, ...attributeTallies(points, schema, includeUnmeasured, tallyOf) };
}

function talliesOfPoints(points: Points, schema: Schema, includeUnmeasured: boolean): Tallies {
  const tallyOf: AttributeTally = (index, skipped) => {
    const column = points.attributes.get(schema.attributes[index].name);
    return column && tallyColumn(column, skipped);
  };
  const values = new Float64Array(points.count);
  const positions = AXES.map((axis) => {
    for (let i = 0; i < values.length; i++) values[i] = points.positions[3 * i + axis];
    return tallyColumn(values);
  });
  return { positions, ...attributeTallies(points, schema, includeUnmeasured, tallyOf) };
}

type Asked<Part> = Part & { includeUnmeasured: boolean };

export const tasks = {
  tallyRange: (
    { plan, range, includeUnmeasured }: Asked<{ plan: ScanPlan; range: number }>,
    { signal }: TaskContext,
  ): Promise<Tallies> =>
    withScratchAsync(async (scratch) => {
      const notes = emptyNotes();
      const rows = await readRange(plan, range, { signal, scratch, notes });
      return { ...talliesOfRows(rows, plan, includeUnmeasured), notes };
    }),

  async tallyNode(
    { tree, node, includeUnmeasured }: Asked<{ tree: TreeRef; node: NodeRecord }>,
    { signal }: TaskContext,
  ): Promise<Tallies> {
    const points = await (await formatOfTree(tree)).readNode(tree, node, undefined, signal);
    return talliesOfPoints(points, tree.info.schema, includeUnmeasured);
  },
};
