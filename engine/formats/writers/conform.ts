/** Brings the attributes of different scans into one set of columns. */
import { COLOUR_NAMES } from '../attribute-names.ts';
import { newColumn, numbersOf } from '../columns.ts';
import type { Column, NumberColumn, Points } from '../columns.ts';
import { bytesOfType, uniqueName } from '../schema.ts';
import type { Attribute, ValueType } from '../schema.ts';
import type { Target } from './writer.ts';

export const isFloat = (type: ValueType): boolean => type.startsWith('f');

export const isLong = (type: ValueType): boolean => type === 'u64' || type === 'i64';

export const isScaled = ({ scale = 1, offset = 0 }: Attribute): boolean =>
  scale !== 1 || offset !== 0;

export const storedAlike = (a: Attribute, b: Attribute): boolean =>
  a.type === b.type && (a.scale ?? 1) === (b.scale ?? 1) && (a.offset ?? 0) === (b.offset ?? 0);

export function limitsOf(type: ValueType, bits = 8 * bytesOfType(type)): [number, number] {
  if (isFloat(type)) return [-Infinity, Infinity];
  return type.startsWith('u') ? [0, 2 ** bits - 1] : [-(2 ** (bits - 1)), 2 ** (bits - 1) - 1];
}

const WIDENING: readonly ValueType[] = ['u16', 'i16', 'u32', 'i32', 'u64', 'i64'];

function holding(a: Attribute, b: Attribute): Attribute {
  if (storedAlike(a, b)) return a;
  const holds = (wide: ValueType, own: Attribute): boolean =>
    !isScaled(own) &&
    limitsOf(wide)[0] <= limitsOf(own.type)[0] &&
    limitsOf(wide)[1] >= limitsOf(own.type)[1];
  return { name: a.name, type: WIDENING.find((type) => holds(type, a) && holds(type, b)) ?? 'f64' };
}

/** Each name once, in a type that holds the values of every list. */
export function mergeAttributes(lists: readonly (readonly Attribute[])[]): Attribute[] {
  const merged = new Map<string, Attribute>();
  for (const own of lists.flat()) merged.set(own.name, holding(merged.get(own.name) ?? own, own));
  return [...merged.values()];
}

/** Targets under the names that `spell` allows, which differ from each other and from `taken`. */
export function renamed(
  targets: readonly Target[],
  spell: (name: string) => string,
  taken: readonly string[],
  onRenamed: (before: string, after: string) => void,
): Target[] {
  const keeps = ({ name }: Target): boolean => spell(name) === name && !taken.includes(name);
  const used = [...taken.map((name) => ({ name })), ...targets.filter(keeps)];
  return targets.map((target) => {
    if (keeps(target)) return target;
    const name = uniqueName(spell(target.name), used);
    used.push({ name });
    onRenamed(target.name, name);
    return { ...target, name, from: target.from ?? target.name };
  });
}

function converted(column: Column, source: Attribute, target: Target, gain: number): Column {
  const values = numbersOf(column);
  const factor = ((source.scale ?? 1) * gain) / (target.scale ?? 1);
  const addend = ((source.offset ?? 0) * gain - (target.offset ?? 0)) / (target.scale ?? 1);
  const whole = !isFloat(target.type);
  const out = newColumn(isLong(target.type) ? 'f64' : target.type, values.length) as NumberColumn;
  for (let i = 0; i < values.length; i++) {
    const value = values[i] * factor + addend;
    out[i] = whole ? Math.round(value) : value;
  }
  return isLong(target.type) ? BigInt64Array.from(out, (value) => BigInt(value)) : out;
}

export interface Conformed {
  readonly points: Points;
  /** The attributes with integers that float64 had to round. */
  readonly rounded: string[];
}

/** One column for each target. Colours are multiplied by `colourGain`. */
export function conform(
  points: Points,
  sources: readonly Attribute[],
  targets: readonly Target[],
  colourGain: number,
): Conformed {
  const rounded: string[] = [];
  const columns = targets.map((target): [string, Column] => {
    const { name, type, from = name, fill = 0 } = target;
    const source = sources.find((own) => own.name === from);
    const column = source && points.attributes.get(source.name);
    if (!source || !column) {
      const empty = newColumn(type, points.count);
      return [name, fill ? (empty as NumberColumn).fill(fill) : empty];
    }
    const gain = COLOUR_NAMES.includes(source.name) ? colourGain : 1;
    if (gain === 1 && storedAlike(source, target)) return [name, column];
    const tooLong = isLong(source.type) && !numbersOf(column).every(Number.isSafeInteger);
    if (tooLong) rounded.push(source.name);
    return [name, converted(column, source, target, gain)];
  });
  const { count, positions } = points;
  return { points: { count, positions, attributes: new Map(columns) }, rounded };
}
