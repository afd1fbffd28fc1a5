import type { Dataset } from '../../../engine/index.ts';

const LABELS = new Map([
  ['intensity', 'Intensity'],
  ['classification', 'Class'],
  ['returnNumber', 'Return number'],
  ['numberOfReturns', 'Number of returns'],
  ['pointSourceId', 'Source'],
  ['scanIndex', 'Station'],
  ['gpsTime', 'GPS time'],
  ['distance', 'Distance'],
  ['significantDistance', 'Significant change'],
  ['levelOfDetection', 'Level of detection'],
]);

/** These are shown together, as a colour or a normal. */
const PARTS = ['red', 'green', 'blue', 'nx', 'ny', 'nz'];

export const labelOfAttribute = (name: string): string => LABELS.get(name) ?? name;

/** The attributes that mean something alone, the usual ones first. */
export function scalarsOf(datasets: readonly Dataset[]): string[] {
  const all = new Set(datasets.flatMap((dataset) => dataset.attributes));
  const usual = [...LABELS.keys()].filter((name) => all.has(name));
  return [...usual, ...[...all].filter((name) => !LABELS.has(name) && !PARTS.includes(name))];
}
