/** Plans and elevations to scale, on a size of paper. See `docs/sections.md`. */
import type { Viewer } from '../../viewer.ts';
import type { SheetOptions, SheetPlan } from './render-sheet.ts';

export type { SheetMark } from './mark-shapes.ts';
export type { Paper } from './model/paper.ts';
export type { SheetOptions, SheetPlan };

/** A PDF or PNG of every point on white, with a title, a scale bar, a north arrow and a legend. */
export const renderSheet = async (viewer: Viewer, options: SheetOptions = {}): Promise<Blob> =>
  (await import('./render-sheet.ts')).drawSheet(viewer, options);

/** The scale and the size that `renderSheet` would use now, and what it would warn of. */
export async function measureSheet(viewer: Viewer, options: SheetOptions = {}): Promise<SheetPlan> {
  const { scale, width, height, warnings } = (await import('./render-sheet.ts')).planSheet(
    viewer,
    options,
  );
  return { scale, width, height, warnings };
}
