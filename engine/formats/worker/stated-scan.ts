/** Applies what the user has stated to the plan of a raw scan, or to a tree. Loads on demand. */
import { centreOf, perAxis } from '../../base/box.ts';
import { axisWeightsOf } from '../../crs/axis-weights.ts';
import { isOnEarth } from '../../crs/crs-text.ts';
import type { Crs } from '../../crs/crs.ts';
import { withUnit } from '../../crs/earth-system.ts';
import { parseCrs } from '../../crs/parse-crs.ts';
import { isGeographic, metresPerHeight, unitOfProj4Name } from '../../crs/units.ts';
import type { Unit } from '../../crs/units.ts';
import {
  changedBox,
  changedPhotographs,
  changedRanges,
  changedSchema,
  sourceIndices,
} from '../axis-change.ts';
import type { AxisChange } from '../axis-change.ts';
import type { ScanPlan } from '../scan-format.ts';
import type { Schema } from '../schema.ts';
import type { ScanStatement } from '../statement.ts';
import type { TreeRef } from '../tree-format.ts';

const CRS_RECORD_USERS = ['LASF_Projection', 'liblas'];
const WKT_ENCODING_BIT = 16;

/** A system that is only a unit. It has WKT, so that exports carry the unit to other programs. */
const localCrs = ({ unit, metresPerUnit }: Unit): Crs => ({
  name: 'Local coordinates',
  wkt: `LOCAL_CS["Local coordinates",LOCAL_DATUM["Unknown",32767],UNIT["${unit}",${metresPerUnit}],AXIS["Easting",EAST],AXIS["Northing",NORTH]]`,
  unit,
  metresPerUnit,
});

export async function resolveStatement(
  schema: Pick<Schema, 'crs'>,
  { crs: text, unit: symbol, up = 'z' }: ScanStatement,
): Promise<{ crs?: Crs; change: AxisChange }> {
  const stated = text ? await parseCrs(text) : undefined;
  const unit = unitOfProj4Name(symbol);
  const unscaled: AxisChange = { up, factors: [1, 1, 1] };
  if (!unit) return { crs: stated, change: unscaled };
  const system = stated ?? (await withUnit(schema.crs));
  if (!system || !(stated || isOnEarth(system))) return { crs: localCrs(unit), change: unscaled };
  // A system has a unit of its own, which the numbers must be brought to.
  const metres = unit.metresPerUnit!;
  const plan = isGeographic(system) ? 1 : metres / (system.metresPerUnit ?? metres);
  return { crs: stated, change: { up, factors: [plan, plan, metres / metresPerHeight(system)] } };
}

function withCrs(schema: Schema, crs: Crs | undefined, latitude?: number): Schema {
  if (!crs) return schema;
  const { las } = schema;
  return {
    ...schema,
    crs,
    metresPerUnit: undefined,
    axisWeights: axisWeightsOf(crs, latitude),
    // The file's own records would be exported in place of the stated system.
    las: las && {
      ...las,
      globalEncoding: las.globalEncoding & ~WKT_ENCODING_BIT,
      records: las.records.filter(({ userId }) => !CRS_RECORD_USERS.includes(userId)),
    },
  };
}

const changesNumbers = ({ up, factors }: AxisChange): boolean =>
  up !== 'z' || factors.some((factor) => factor !== 1);

/** `projection` is the text of a `.prj`, which stands in for a stated system. */
export async function statedPlan(
  plan: ScanPlan,
  statement: ScanStatement,
  projection?: string,
): Promise<ScanPlan> {
  const { schema, layout } = plan;
  const { crs, change } = await resolveStatement(schema, { crs: projection, ...statement });
  if (!changesNumbers(change)) return { ...plan, schema: withCrs(schema, crs) };
  const fields = sourceIndices(schema, change.up).map((index) => layout.fields[index]);
  return {
    ...plan,
    schema: withCrs(changedSchema(schema, change), crs),
    layout: { ...layout, fields },
    photographs: changedPhotographs(plan.photographs, change),
    original: { schema, layout, change },
  };
}

/** `tree` must be as its format opened it. */
export async function statedTree(
  tree: TreeRef,
  statement: ScanStatement,
  projection?: string,
): Promise<TreeRef> {
  const { info } = tree;
  const { crs, change } = await resolveStatement(info.schema, { crs: projection, ...statement });
  const focus = changedBox(info.focus, change);
  const schema = withCrs(changedSchema(info.schema, change), crs, centreOf(focus)[1]);
  const [before, after] = [info.schema, schema].map(({ axisWeights }) => axisWeights ?? [1, 1, 1]);
  const stretch = perAxis((axis) => (change.factors[axis] * after[axis]) / before[axis]);
  return {
    ...tree,
    info: {
      ...info,
      schema,
      focus,
      bounds: changedBox(info.bounds, change),
      ranges: changedRanges(info.ranges, info.schema, change.up),
      ...(info.photographs && { photographs: changedPhotographs(info.photographs, change) }),
    },
    original: { info, statement, change, spacingScale: stretch[1] },
  };
}
