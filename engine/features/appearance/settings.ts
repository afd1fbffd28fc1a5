/** Checks settings that come from a caller or from a saved scene. */
import * as v from 'valibot';
import { isRecord } from '../../base/is-record.ts';
import { arrayOfLength, finite, positive, text } from '../../base/validation.ts';
import { COLOURINGS, POINT_SHAPES, POINT_SIZINGS, RAMP_NAMES } from '../../scene/appearance.ts';
import type { Appearance, Style } from '../../scene/appearance.ts';

export interface Rule {
  readonly expected: string;
  accepts(value: unknown): boolean;
}

export type Rules<Settings> = Record<keyof Settings, Rule>;

const rule = (expected: string, schema: v.GenericSchema): Rule => ({
  expected,
  accepts: (value) => v.is(schema, value),
});

const within = (least: number, most: number): v.GenericSchema =>
  v.pipe(v.number(), v.minValue(least), v.maxValue(most));

export const oneOf = (names: readonly string[]): Rule =>
  rule(`one of ${names.map((name) => `"${name}"`).join(', ')}`, v.picklist(names));

export const between = (least: number, most: number): Rule =>
  rule(`a number from ${least} to ${most}`, within(least, most));

const either = (first: Rule, second: Rule): Rule => ({
  expected: `${first.expected}, or ${second.expected}`,
  accepts: (value) => first.accepts(value) || second.accepts(value),
});

const orAuto = (other: Rule): Rule => either(other, rule('"auto"', v.literal('auto')));

export const BOOLEAN = rule('true or false', v.boolean());
export const POSITIVE = rule('a number above 0', positive);
const rgb = arrayOfLength(within(0, 255), 3);
const RGB = rule('three numbers from 0 to 255', rgb);
const classNumber = v.pipe(text, v.regex(/^(1?[1-9]?\d|10\d|2[0-4]\d|25[0-5])$/));

const attribute = v.pipe(text, v.minLength(1));
const limit = v.optional(finite);
const filter = v.object({ attribute, min: limit, max: limit, except: v.optional(v.array(finite)) });
const range = v.pipe(
  arrayOfLength(finite, 2),
  v.check(([from, to]) => from !== to),
);

export const APPEARANCE_RULES: Rules<Appearance> = {
  pointSizing: oneOf(POINT_SIZINGS),
  pointSize: POSITIVE,
  pointShape: oneOf(POINT_SHAPES),
  smooth: BOOLEAN,
  hardness: between(1, 12),
  opacity: between(0.01, 1),
  fillGaps: BOOLEAN,
  brighten: BOOLEAN,
  eyeDome: between(0, 10),
  ambientOcclusion: between(0, 10),
  sun: between(0, 1),
  sunAzimuth: between(-360, 360),
  sunElevation: between(-90, 90),
  background: RGB,
};

export const STYLE_RULES: Rules<Style> = {
  colourBy: either(
    oneOf(['auto', ...COLOURINGS]),
    rule('{ attribute: name }', v.object({ attribute })),
  ),
  ramp: oneOf(['auto', ...RAMP_NAMES]),
  rampColours: rule(
    'a list of 2 to 256 colours, or an empty one',
    v.pipe(v.array(rgb), v.maxLength(256), v.notLength(1)),
  ),
  classColours: rule('a colour for some of the classes from 0 to 255', v.record(classNumber, rgb)),
  range: orAuto(rule('two different numbers', range)),
  gamma: between(0.1, 10),
  brightness: between(-1, 1),
  contrast: between(-1, 1),
  tint: orAuto(RGB),
  includeUnmeasured: BOOLEAN,
  stationTints: rule(
    'colours by the numbers of stations',
    v.record(v.pipe(text, v.digits()), arrayOfLength(within(0, 255), 3)),
  ),
  filters: rule('a list of { attribute, min, max, except }', v.array(filter)),
};

const ruleOf = (rules: Record<string, Rule>, name: string): Rule | undefined =>
  Object.hasOwn(rules, name) ? rules[name] : undefined;

/** The settings that are given. Throws at the first that is wrong. */
export function checked<Settings>(rules: Rules<Settings>, given: unknown): Partial<Settings> {
  if (!isRecord(given)) throw new TypeError('Expected an object of settings.');
  const entries = Object.entries(given).filter(([, value]) => value !== undefined);
  for (const [name, value] of entries) {
    const own = ruleOf(rules, name);
    if (!own) throw new TypeError(`There is no setting called "${name}".`);
    if (!own.accepts(value)) throw new TypeError(`"${name}" must be ${own.expected}.`);
  }
  return Object.fromEntries(entries) as Partial<Settings>;
}

/** The sound settings among saved ones, so that a scene from a later version still opens. */
export function salvaged<Settings>(rules: Rules<Settings>, saved: unknown): Partial<Settings> {
  const entries = isRecord(saved) ? Object.entries(saved) : [];
  const sound = entries.filter(([name, value]) => ruleOf(rules, name)?.accepts(value));
  return Object.fromEntries(sound) as Partial<Settings>;
}

/** The settings that differ from their defaults; undefined if none does. */
export function changesFrom<Settings extends object>(
  defaults: Settings,
  settings: Settings,
): Partial<Settings> | undefined {
  const changed = Object.entries(settings).filter(
    ([name, value]) => JSON.stringify(value) !== JSON.stringify(defaults[name as keyof Settings]),
  );
  return changed.length > 0 ? (Object.fromEntries(changed) as Partial<Settings>) : undefined;
}
