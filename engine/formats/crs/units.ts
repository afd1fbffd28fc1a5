import type { Crs } from '../schema.ts';

export type Unit = Pick<Crs, 'unit' | 'metresPerUnit'>;

export const DEGREE: Unit = { unit: 'degree' };
export const METRE: Unit = { unit: 'metre', metresPerUnit: 1 };

const FOOT = 0.3048;
const US_FOOT = 1200 / 3937;

const LENGTHS = [
  { unit: 'metre', metres: 1, epsg: 9001, proj4: 'm' },
  { unit: 'foot', metres: FOOT, epsg: 9002, proj4: 'ft' },
  { unit: 'US survey foot', metres: US_FOOT, epsg: 9003, proj4: 'us-ft' },
  { unit: "Clarke's foot", metres: 0.3047972654, epsg: 9005 },
  { unit: 'kilometre', metres: 1000, epsg: 9036, proj4: 'km' },
  { unit: 'yard', metres: 0.9144, epsg: 9096, proj4: 'yd' },
  { unit: 'link', metres: 0.201168, epsg: 9098, proj4: 'link' },
  { unit: 'centimetre', metres: 0.01, epsg: 1033, proj4: 'cm' },
  { unit: 'millimetre', metres: 0.001, epsg: 1025, proj4: 'mm' },
];

/** Files spell and round the usual units in many ways; this gives each one name and one size. */
export function unitOfSize(metres: number | undefined, name?: string): Unit | undefined {
  if (!(metres !== undefined && metres > 1e-9 && metres < 1e9)) return undefined;
  const known = LENGTHS.find((length) => Math.abs(length.metres / metres - 1) < 2e-7);
  return { unit: known?.unit ?? name ?? `${metres} m`, metresPerUnit: known?.metres ?? metres };
}

export const unitOfCode = (code: number | undefined): Unit | undefined =>
  unitOfSize(LENGTHS.find(({ epsg }) => epsg === code)?.metres);

export const unitOfProj4Name = (name: string | undefined): Unit | undefined =>
  name ? unitOfSize(LENGTHS.find(({ proj4 }) => proj4 === name)?.metres) : undefined;

const HEIGHTS_IN_FEET = [5754, 6130, 6131, 6132, 8050, 8228];
const HEIGHTS_IN_US_FEET = [5702, 6358, 6359, 6360, 8052];
const HEIGHTS_IN_METRES = [5703, 7968];

/** The unit of the EPSG height systems that are used together with feet. */
export function metresOfHeightSystem(code: number | undefined = 0): number | undefined {
  if (HEIGHTS_IN_FEET.includes(code)) return FOOT;
  if (HEIGHTS_IN_US_FEET.includes(code)) return US_FOOT;
  return HEIGHTS_IN_METRES.includes(code) ? 1 : undefined;
}

export const isGeographic = (crs: Crs | undefined): boolean => crs?.unit === DEGREE.unit;

/** Heights have the unit of x and y unless the system says otherwise; beside degrees, metres. */
export const metresPerHeight = (crs: Crs): number =>
  crs.metresPerVerticalUnit ?? crs.metresPerUnit ?? 1;
