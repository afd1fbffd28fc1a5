/** Where datasets are shown: layouts and placement. See `docs/scenes.md`. */
export type { Layout, LayoutMode, PaneChoice } from './layout.ts';
export { placementOf } from './placement.ts';
export type { Placement } from './placement.ts';
export { layoutOf } from './stage-layout.ts';
