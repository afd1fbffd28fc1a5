/** Floor plans and cross-sections as DXF. See `docs/sections.md`. */
import { coreOf } from '../../core.ts';
import type { FileOutput } from '../../io/appended-file.ts';
import type { Viewer } from '../../viewer.ts';
import type { CrossSectionSettings, CutSettings, FloorPlanSettings } from './model/cut.ts';
import type { SectionOptions } from './scene-sections.ts';
import type { SectionResult } from './write-sections.ts';

export type {
  CrossSectionSettings,
  CutSettings,
  FileOutput,
  FloorPlanSettings,
  SectionOptions,
  SectionResult,
};

/** Streams a level cut through what edits, filters and clips leave, as points and traced lines. */
export async function exportFloorPlan(
  viewer: Viewer,
  output: FileOutput,
  options: FloorPlanSettings & SectionOptions,
): Promise<SectionResult> {
  const { floorPlanCuts, sectionsOfScene } = await import('./scene-sections.ts');
  return sectionsOfScene(coreOf(viewer), (unit) => floorPlanCuts(options, unit), output, {
    ...options,
  });
}

/** Streams upright cuts at an interval along a line, as points and traced lines. */
export async function exportCrossSections(
  viewer: Viewer,
  output: FileOutput,
  options: CrossSectionSettings & SectionOptions,
): Promise<SectionResult> {
  const { crossSectionCuts, sectionsOfScene } = await import('./scene-sections.ts');
  return sectionsOfScene(coreOf(viewer), (unit) => crossSectionCuts(options, unit), output, {
    ...options,
  });
}
