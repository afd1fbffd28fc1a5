/** Chooses the point format, and gives each attribute a standard field or extra bytes. */
import { ScanError } from '../../io/scan-error.ts';
import { COLOUR_NAMES, POSITION_NAMES } from '../attribute-names.ts';
import { standardFields } from '../las/point-formats.ts';
import type { LasField } from '../las/point-formats.ts';
import { bytesOfType } from '../schema.ts';
import type { Attribute } from '../schema.ts';
import { isFloat, limitsOf, renamed, storedAlike } from './conform.ts';
import { MAX_EXTRA_FIELDS } from './las-header.ts';
import type { Content, PointSurvey, Target, ValueSurvey } from './writer.ts';

export interface LasFields {
  readonly pointFormat: number;
  readonly stride: number;
  readonly standard: readonly (LasField & Target)[];
  readonly extra: readonly (LasField & Target)[];
}

const NAME_BYTES = 32;
/** LAS counts returns from 1. */
const FILLS: Record<string, number> = { returnNumber: 1, numberOfReturns: 1 };

function fits(field: LasField, attribute: Attribute, values?: ValueSurvey): boolean {
  if (!values || field.type === 'f64') return true;
  if (!field.bitCount && storedAlike(field, attribute)) return true;
  const [min, max] = limitsOf(field.type, field.bitCount).map(
    (limit) => limit * (field.scale ?? 1),
  );
  const mayRound = field.scale !== undefined || COLOUR_NAMES.includes(field.name);
  return (
    !isFloat(field.type) && values.min >= min && values.max <= max && (values.whole || mayRound)
  );
}

function formatFor({ schemas, attributes }: Content, survey?: PointSurvey): number {
  const [own, ...others] = new Set(schemas.map(({ las }) => las?.pointFormat));
  const suffices = (field: LasField): boolean => {
    const attribute = attributes.find(({ name }) => name === field.name);
    return !attribute || fits(field, attribute, survey?.values.get(field.name));
  };
  if (own !== undefined && others.length === 0 && standardFields(own)!.fields.every(suffices))
    return own;

  const has = (name: string): boolean => attributes.some((attribute) => attribute.name === name);
  const coloured = COLOUR_NAMES.every(has);
  if (has('wavePacketIndex')) return coloured ? 10 : 9;
  if (!coloured) return 6;
  return has('nir') ? 8 : 7;
}

function shortened(name: string): string {
  const bytes = new TextEncoder().encode(name);
  if (bytes.length <= NAME_BYTES) return name;
  // This leaves room for a number that makes the name unique.
  const { read } = new TextEncoder().encodeInto(name, new Uint8Array(NAME_BYTES - 4));
  return name.slice(0, read);
}

/** LAS wants 16-bit colours, and other programs show 8-bit ones nearly black. */
function colourScale({ attributes }: Content, survey?: PointSurvey): number | undefined {
  const type = attributes.find(({ name }) => name === 'red')?.type;
  const brightest = Math.max(...COLOUR_NAMES.map((name) => survey?.values.get(name)?.max ?? NaN));
  if (!type || !(type === 'u8' || isFloat(type)) || !(brightest <= 255)) return undefined;
  return (isFloat(type) && brightest <= 1 ? 1 : 255) / 65535;
}

/** Without a survey, the attributes must be those of the scans' own point format. */
export function lasFields(content: Content, survey?: PointSurvey): LasFields {
  const { attributes, warn } = content;
  const pointFormat = formatFor(content, survey);
  const { fields, byteLength } = standardFields(pointFormat)!;
  const taken = fields.map(({ name }) => name);
  const rest: Target[] = attributes.filter(({ name }) => !taken.includes(name));

  const standard = fields.map((field): LasField & Target => {
    const { name } = field;
    const attribute = attributes.find((own) => own.name === name);
    const values = survey?.values.get(name);
    if (!attribute || !values || fits(field, attribute, values)) {
      const converted = attribute && !storedAlike(field, attribute) && values?.whole === false;
      if (converted && name === 'scanAngle')
        warn('"scanAngle" is rounded to steps of 0.006 degrees');
      if (!COLOUR_NAMES.includes(name)) return { ...field, fill: FILLS[name] };
      if (converted) warn('colours are rounded to 16 bits');
      return { ...field, scale: colourScale(content, survey) };
    }
    rest.push({ ...attribute, name: `original_${name}`, from: name });
    const scale = (values.max - values.min) / limitsOf(field.type)[1];
    const stretches = name === 'intensity' && scale > 0 && scale < Infinity;
    warn(
      `the values of "${name}" do not fit its LAS field, so they are kept in the extra bytes "original_${name}"` +
        (stretches ? ', and the field has them stretched from 0 to 65535' : ''),
    );
    return stretches
      ? { ...field, scale, offset: values.min }
      : { ...field, from: null, fill: FILLS[name] };
  });

  if (survey && rest.length > MAX_EXTRA_FIELDS) {
    const reason = `LAS holds at most ${MAX_EXTRA_FIELDS} extra attributes, not ${rest.length}; export PLY or CSV instead`;
    throw new ScanError(content.name, reason, 'unsupported');
  }
  const spell = survey ? shortened : (name: string) => name;
  let stride = byteLength;
  const extra = renamed(rest, spell, [...POSITION_NAMES, ...taken], (before, after) =>
    warn(`LAS cannot name an attribute "${before}", so it is "${after}"`),
  ).map((target) => {
    stride += bytesOfType(target.type);
    return { ...target, byteOffset: stride - bytesOfType(target.type) };
  });
  return { pointFormat, stride, standard, extra };
}
