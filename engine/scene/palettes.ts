/** The colours that numbers are shown in. Each palette has 256. */
import { RAMP_NAMES } from './appearance.ts';
import type { RampName, Rgb, Style } from './appearance.ts';

export const PALETTE_NAMES = [...RAMP_NAMES, 'classes', 'categories'] as const;
export type PaletteName = (typeof PALETTE_NAMES)[number];

/** A named palette, a ramp of evenly spaced colours, or the classes with some colours replaced. */
export type Palette =
  | PaletteName
  | { readonly stops: readonly Rgb[] }
  | { readonly classes: Readonly<Record<number, Rgb>> };

export const classPaletteOf = ({ classColours: classes = {} }: Style): Palette =>
  Object.keys(classes).length > 0 ? { classes } : 'classes';

export const PALETTE_LENGTH = 256;

const coloursOf = (hex: string): Rgb[] =>
  hex.split(' ').map((own) => [0, 2, 4].map((at) => parseInt(own.slice(at, at + 2), 16)) as never);

/** Evenly spaced stops. Lightness rises along each, or towards the middle of the diverging one. */
const RAMPS: Record<RampName, Rgb[]> = {
  viridis: coloursOf('440154 472d7b 3b528b 2c728e 21918c 28ae80 5ec962 addc30 fde725'),
  magma: coloursOf('000004 1c1044 4f127b 812581 b5367a e55064 fb8761 fec287 fcfdbf'),
  terrain: coloursOf('4a6cb0 3f8fa6 4faa8a 8dbd6e cfc56e f3cf8a ffe6bd'),
  grey: coloursOf('404040 ffffff'),
  diverging: coloursOf('3b4cc0 8db0fe dddddd f4987a b40426'),
};

/** The classes of LAS 1.4, by number. */
const CLASSES: Record<number, [name: string, hex: string]> = {
  0: ['Never classified', 'b4b4b4'],
  1: ['Unassigned', 'd2d2d2'],
  2: ['Ground', 'b8a484'],
  3: ['Low vegetation', 'b5d67a'],
  4: ['Medium vegetation', '78bd5c'],
  5: ['High vegetation', '569c58'],
  6: ['Building', 'd98870'],
  7: ['Low noise', 'e85fd0'],
  8: ['Model key point', 'f0e08c'],
  9: ['Water', '4f9be8'],
  10: ['Rail', '9a7fb8'],
  11: ['Road surface', '80868f'],
  12: ['Overlap', 'd8c8a8'],
  13: ['Wire guard', 'fff3a0'],
  14: ['Wire conductor', 'ffd633'],
  15: ['Transmission tower', 'c2884a'],
  16: ['Wire connector', '7fe0d8'],
  17: ['Bridge deck', '8f9fd8'],
  18: ['High noise', 'ff4fa0'],
  19: ['Overhead structure', 'c8a0e0'],
  20: ['Ignored ground', '8c7458'],
  21: ['Snow', 'f4f8ff'],
  22: ['Temporal exclusion', '6fb0a8'],
};

export const nameOfClass = (value: number): string => CLASSES[value]?.[0] ?? `Class ${value}`;

const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/** Neighbouring numbers get hues far apart, at about the same lightness. */
export function categoryColour(index: number): Rgb {
  const hue = 3.6 + GOLDEN_ANGLE * index;
  const channel = (third: number): number =>
    Math.round(172 + 72 * Math.cos(hue - (third * 2 * Math.PI) / 3));
  return [channel(0), channel(1), channel(2)];
}

export function paletteColour(palette: Palette, index: number): Rgb {
  if (typeof palette === 'object' && 'classes' in palette)
    return [...(palette.classes[index] ?? paletteColour('classes', index))];
  if (palette === 'classes' && index in CLASSES) return coloursOf(CLASSES[index][1])[0];
  if (palette === 'classes' || palette === 'categories') return categoryColour(index);
  const stops = typeof palette === 'object' ? palette.stops : RAMPS[palette];
  const place = (index / (PALETTE_LENGTH - 1)) * (stops.length - 1);
  const [from, to] = [stops[Math.floor(place)], stops[Math.ceil(place)]];
  const channel = (at: number): number => Math.round(from[at] + (to[at] - from[at]) * (place % 1));
  return [channel(0), channel(1), channel(2)];
}
