/** Where a model lies on a map: `IfcMapConversion`, or the property sets that IFC 2x3 has for it. */
import { identity } from '../../base/matrices.ts';
import type { Matrix } from '../../base/matrices.ts';
import type { Crs } from '../../crs/crs.ts';
import { withUnit } from '../../crs/earth-system.ts';
import { parseCrs } from '../../crs/parse-crs.ts';
import { metresPerHeight } from '../../crs/units.ts';
import { quoted } from '../text/lines.ts';
import { numberOf, textOf } from './ifc-model.ts';
import type { Entity, IfcModel } from './ifc-model.ts';

type Attributes = Record<string, unknown>;

const PREFIXES: Record<string, number> = { MILLI: 1e-3, CENTI: 1e-2, DECI: 0.1, KILO: 1e3 };
/** No easting or northing is larger, in metres. */
const LARGEST_COORDINATE = 1e8;

function metresOf(model: IfcModel, unit: Entity | undefined, depth = 0): number | undefined {
  if (!unit || depth > 4) return undefined;
  const factor = model.entity(unit.ConversionFactor);
  if (!factor) return PREFIXES[textOf(unit.Prefix)] ?? 1;
  const base = metresOf(model, model.entity(factor.UnitComponent), depth + 1) ?? 1;
  return (numberOf(factor.ValueComponent) ?? 1) * base;
}

function projectUnitOf(model: IfcModel): number {
  const units = model.entities(model.entity(model.all('IFCPROJECT')[0]?.UnitsInContext)?.Units);
  const length = units.find((unit) => textOf(unit.UnitType) === 'LENGTHUNIT');
  return metresOf(model, length) ?? 1;
}

function statedConversion(model: IfcModel): { conversion?: Attributes; target?: Attributes } {
  const [conversion] = ['IFCMAPCONVERSION', 'IFCMAPCONVERSIONSCALED'].flatMap((own) =>
    model.all(own),
  );
  if (conversion) return { conversion, target: model.entity(conversion.TargetCRS) };
  const sets = model.all('IFCPROPERTYSET');
  const [own, target] = [/^epset_mapconversion$/i, /^epset_projectedcrs$/i].map((name) => {
    const set = sets.find(({ Name }) => name.test(textOf(Name)));
    const properties = model.entities(set?.HasProperties);
    return set && Object.fromEntries(properties.map((one) => [textOf(one.Name), one.NominalValue]));
  });
  return { conversion: own, target };
}

/** `matrix` takes the model's metres to the coordinates of `crs`, or without one to metres. */
export async function mapConversionOf(
  model: IfcModel,
  warnings: string[],
): Promise<{ matrix: Matrix; crs?: Crs }> {
  const { conversion, target = {} } = statedConversion(model);
  if (!conversion) return { matrix: identity() };
  const name = textOf(target.Name);
  const [code, heights] = [name, textOf(target.VerticalDatum)].map(
    (text) => /EPSG\W*(\d+)/i.exec(text)?.[1],
  );
  const crs = await withUnit(
    await parseCrs(code && heights ? `EPSG:${code}+${heights}` : name)
      .catch(() => parseCrs(`EPSG:${code}`))
      .catch(() => void warnings.push(`its coordinate system ${quoted(name)} is unknown`)),
  );
  const offset = ['Eastings', 'Northings', 'OrthogonalHeight'].map(
    (key) => numberOf(conversion[key]) ?? 0,
  );
  const [projectUnit, crsUnit] = [projectUnitOf(model), crs?.metresPerUnit ?? 1];
  // With no unit of their own, files give these in the project's unit or in the system's.
  const fits = offset.every((value) => Math.abs(value * crsUnit) < LARGEST_COORDINATE);
  const mapUnit = metresOf(model, model.entity(target.MapUnit)) ?? (fits ? crsUnit : projectUnit);
  // Scale is meant to include the change of unit, but many files leave that out or invert it.
  const given = numberOf(conversion.Scale) || 1;
  const readings = [(given * mapUnit) / projectUnit, given, (given * projectUnit) / mapUnit];
  const scale = readings.find((own) => Math.abs(own - 1) < 0.01) ?? readings[0];
  const angle = Math.atan2(
    numberOf(conversion.XAxisOrdinate) ?? 0,
    numberOf(conversion.XAxisAbscissa) ?? 1,
  );
  const heightUnit = crs ? metresPerHeight(crs) : 1;
  const [x, y, z] = ['X', 'Y', 'Z'].map(
    (axis) =>
      (scale * (numberOf(conversion[`Factor${axis}`]) ?? 1)) /
      (axis === 'Z' ? heightUnit : crsUnit),
  );
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const place = offset.map(
    (value, axis) => (value * mapUnit) / (axis === 2 ? heightUnit : crsUnit),
  );
  const columns = [
    [x * cos, x * sin, 0, 0],
    [-y * sin, y * cos, 0, 0],
    [0, 0, z, 0],
    [...place, 1],
  ];
  return { matrix: columns.flat(), crs };
}
