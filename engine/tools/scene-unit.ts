import type { SceneFrame } from '../formats/crs/georeference.ts';
import { unitOfSize } from '../formats/crs/units.ts';

/** Each unit's symbol, and its number in a DXF header. */
const UNITS: Record<string, [symbol: string, dxfCode: number]> = {
  metre: ['m', 6],
  foot: ['ft', 2],
  'US survey foot': ['US ft', 21],
  kilometre: ['km', 7],
  yard: ['yd', 10],
  centimetre: ['cm', 5],
  millimetre: ['mm', 4],
};

/** A scan that states no unit is not taken to be in metres. */
export function unitOfFrame(frame: SceneFrame | undefined): { symbol: string; dxfCode: number } {
  const name = unitOfSize(frame?.metresPerUnit, frame?.crs?.unit)?.unit ?? 'units';
  const [symbol, dxfCode] = Object.hasOwn(UNITS, name) ? UNITS[name] : [name, 0];
  return { symbol, dxfCode };
}
