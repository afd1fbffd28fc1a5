/** Paper sizes, and where the picture lies on a sheet. Lengths are millimetres from the top left. */

/** The short side, and the long one. */
export const PAPER_SIZES = {
  A4: [210, 297],
  A3: [297, 420],
  A2: [420, 594],
  A1: [594, 841],
  A0: [841, 1189],
  Letter: [215.9, 279.4],
  Tabloid: [279.4, 431.8],
  'Arch D': [609.6, 914.4],
} as const;

/** A size of paper. */
export type Paper = 'A4' | 'A3' | 'A2' | 'A1' | 'A0' | 'Letter' | 'Tabloid' | 'Arch D';

export interface Rect {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

export interface Layout {
  readonly width: number;
  readonly height: number;
  readonly frame: Rect;
  readonly titleBlock: Rect;
}

export const MM_PER_INCH = 25.4;
const MARGIN = 10;
const TITLE_BLOCK_HEIGHT = 24;

export function layoutOf(paper: Paper, isLandscape: boolean): Layout {
  const [short, long] = PAPER_SIZES[paper];
  const [width, height] = isLandscape ? [long, short] : [short, long];
  const across = { left: MARGIN, width: width - 2 * MARGIN };
  const top = height - MARGIN - TITLE_BLOCK_HEIGHT;
  return {
    width,
    height,
    frame: { ...across, top: MARGIN, height: top - MARGIN },
    titleBlock: { ...across, top, height: TITLE_BLOCK_HEIGHT },
  };
}

/** The first of 1:1, 1:2, 1:5, 1:10, 1:20 and so on that is no larger than 1:`least`. */
export function usualScale(least: number): number {
  const power = 10 ** Math.max(0, Math.floor(Math.log10(least)));
  return power * [1, 2, 5, 10].find((digit) => digit * power >= least)!;
}
