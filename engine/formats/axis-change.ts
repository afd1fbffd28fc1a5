/** Turns a scan so that z is up, and converts its numbers to the unit of its coordinate system. */
import { AXES, isEmpty, perAxis } from '../base/box.ts';
import type { Box, Vec3 } from '../base/box.ts';
import type { Scratch } from '../base/scratch.ts';
import { viewOf } from '../io/byte-source.ts';
import { NORMAL_NAMES } from './attribute-names.ts';
import { newColumn } from './columns.ts';
import type { Column, NumberColumn, Points } from './columns.ts';
import type { PhotographInfo } from './photographs.ts';
import { axesOf, poseOfAxes } from './poses.ts';
import { countRecords, readColumn, writeColumn } from './records.ts';
import type { Field, RecordShape } from './records.ts';
import { bytesOfType } from './schema.ts';
import type { Attribute, Schema, ValueType } from './schema.ts';
import type { UpAxis } from './statement.ts';
import type { ValueRange } from './tree-format.ts';

/** A rotation of the axes, followed by a scaling. Plain data. */
export interface AxisChange {
  readonly up: UpAxis;
  /** Multiplies each axis after the turn. */
  readonly factors: Vec3;
}

/** The file's axis that each new axis is taken from. All three are rotations, never mirrors. */
const SOURCE_AXES: Record<UpAxis, Vec3> = { x: [1, 2, 0], y: [0, 2, 1], z: [0, 1, 2] };

/** With y up, (x, y, z) becomes (x, -z, y). No other axis changes its sign. */
const signOf = (up: UpAxis, axis: number): number => (up === 'y' && axis === 1 ? -1 : 1);

/** Adding 0 turns -0 into 0. */
export const changedPoint = (point: ArrayLike<number>, { up, factors }: AxisChange): Vec3 =>
  perAxis((axis) => point[SOURCE_AXES[up][axis]] * signOf(up, axis) * factors[axis] + 0);

export function changedBox(box: Box, change: AxisChange): Box {
  if (isEmpty(box)) return box;
  const [a, b] = [changedPoint(box.min, change), changedPoint(box.max, change)];
  return {
    min: perAxis((axis) => Math.min(a[axis], b[axis])),
    max: perAxis((axis) => Math.max(a[axis], b[axis])),
  };
}

export const changedPhotographs = (
  photographs: readonly PhotographInfo[] | undefined,
  change: AxisChange,
): PhotographInfo[] | undefined =>
  photographs?.map(({ pose, ...rest }) => {
    const axes = axesOf(pose).map((axis) => changedPoint(axis, change));
    return { ...rest, pose: poseOfAxes(axes, changedPoint(pose.translation, change)) };
  });

const hasNormals = ({ attributes }: Schema): boolean =>
  NORMAL_NAMES.every((normal) => attributes.some(({ name }) => name === normal));

/** The name of the file's attribute whose values `name` has after the turn. */
export function sourceName(name: string, schema: Schema, up: UpAxis): string {
  const axis = NORMAL_NAMES.indexOf(name);
  return axis >= 0 && hasNormals(schema) ? NORMAL_NAMES[SOURCE_AXES[up][axis]] : name;
}

const isNegated = (name: string, schema: Schema, up: UpAxis): boolean =>
  hasNormals(schema) && signOf(up, NORMAL_NAMES.indexOf(name)) < 0;

export const sourceIndices = (schema: Schema, up: UpAxis): number[] =>
  schema.attributes.map(({ name }) =>
    schema.attributes.findIndex((own) => own.name === sourceName(name, schema, up)),
  );

/** Unsigned values are negated by mirroring within their type; the offset compensates. */
const pivotOf = (type: ValueType): number =>
  type.startsWith('u') ? 2 ** (8 * bytesOfType(type)) - 1 : 0;

/** The least value of a signed type has no opposite, and becomes the greatest. */
function negator(type: ValueType): (value: number) => number {
  const pivot = pivotOf(type);
  const limit = type.startsWith('i') ? 2 ** (8 * bytesOfType(type) - 1) - 1 : Infinity;
  return (value) => Math.min(limit, pivot - value);
}

function negatedColumn(column: Column, type: ValueType): Column {
  if (type === 'u64' || type === 'i64') throw new RangeError('64-bit normals cannot be turned');
  return (column as NumberColumn).map(negator(type));
}

function negatedAttribute(attribute: Attribute): Attribute {
  const { type, scale = 1, offset = 0 } = attribute;
  const shift = pivotOf(type) * scale + offset;
  return shift === 0 ? attribute : { ...attribute, offset: -shift };
}

/** Whole stored numbers stay as they are, and their grid is scaled. Floats are multiplied. */
const isGridded = ({ step, scale }: Schema): boolean => step === Math.max(...scale.map(Math.abs));

export function changedSchema(schema: Schema, change: AxisChange): Schema {
  const { up, factors } = change;
  const gridded = isGridded(schema);
  const scale = perAxis(
    (axis) => schema.scale[SOURCE_AXES[up][axis]] * (gridded ? factors[axis] : 1),
  );
  const attributes = sourceIndices(schema, up).map((source, index) => {
    const { name } = schema.attributes[index];
    const attribute = { ...schema.attributes[source], name };
    return isNegated(name, schema, up) ? negatedAttribute(attribute) : attribute;
  });
  return {
    ...schema,
    scale,
    offset: changedPoint(schema.offset, change),
    step: gridded ? Math.max(...scale.map(Math.abs)) : schema.step * Math.max(...factors),
    attributes,
    ...(schema.poses && (up !== 'z' || factors.some((factor) => factor !== 1)) && { poses: [] }),
  };
}

export function changedRanges(
  ranges: readonly ValueRange[],
  schema: Schema,
  up: UpAxis,
): ValueRange[] {
  return sourceIndices(schema, up).map((source, index) => {
    const range = ranges[source];
    if (!range || !isNegated(schema.attributes[index].name, schema, up)) return range;
    const negate = negator(schema.attributes[source].type);
    return [negate(range[1]), negate(range[0])];
  });
}

/** A copy of a file's rows, for `changedSchema` and the fields in the order of `sourceIndices`. */
export function changedRows(
  rows: Uint8Array,
  { schema, layout }: RecordShape,
  { up, factors }: AxisChange,
  scratch: Scratch,
): Uint8Array {
  const { stride, positionType } = layout;
  const count = countRecords(rows, layout);
  const changed = scratch.take(Uint8Array, rows.length);
  changed.set(rows);
  const [from, to] = [viewOf(rows), viewOf(changed)];
  const fieldOf = (axis: number): Field => ({ byteOffset: axis * bytesOfType(positionType) });
  const values = scratch.take(Float64Array, count);
  for (const axis of AXES) {
    const factor = signOf(up, axis) * (isGridded(schema) ? 1 : factors[axis]);
    readColumn(from, stride, fieldOf(SOURCE_AXES[up][axis]), positionType, values);
    for (let i = 0; i < count; i++) values[i] = values[i] * factor + 0;
    if (positionType === 'i32' && factor < 0 && values.includes(2 ** 31)) {
      throw new RangeError('a position at the end of its integer range cannot be turned');
    }
    writeColumn(to, stride, fieldOf(axis), positionType, values);
  }
  sourceIndices(schema, up).forEach((source, index) => {
    if (!isNegated(schema.attributes[index].name, schema, up)) return;
    const [{ type }, field] = [schema.attributes[source], layout.fields[source]];
    const column = newColumn(type, count, scratch);
    readColumn(from, stride, field, type, column);
    // Single bytes are merged into the row, so the old value must go first.
    for (let at = field.byteOffset; at < changed.length; at += stride) changed[at] = 0;
    writeColumn(to, stride, field, type, negatedColumn(column, type));
  });
  return changed;
}

/** The points of a tree with `schema`, as `changedSchema` describes them. */
export function changedPoints(points: Points, schema: Schema, change: AxisChange): Points {
  const { up, factors } = change;
  const positions = new Float64Array(points.positions.length);
  for (const axis of AXES) {
    const [source, factor] = [SOURCE_AXES[up][axis], signOf(up, axis) * factors[axis]];
    for (let at = 0; at < positions.length; at += 3) {
      positions[at + axis] = points.positions[at + source] * factor + 0;
    }
  }
  const attributes = new Map<string, Column>();
  sourceIndices(schema, up).forEach((source, index) => {
    const [{ name }, own] = [schema.attributes[index], schema.attributes[source]];
    const column = points.attributes.get(own.name);
    if (!column) return;
    attributes.set(name, isNegated(name, schema, up) ? negatedColumn(column, own.type) : column);
  });
  return { ...points, positions, attributes };
}
