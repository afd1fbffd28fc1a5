/** The public API. All of it is a promise: see `docs/api.md`. */
export type { Box, Vec3 } from './base/box.ts';
export type { Progress } from './base/progress.ts';
export { ScanError } from './base/scan-error.ts';
export type { ScanErrorCode } from './base/scan-error.ts';
export type { ViewerOptions } from './core.ts';
export type { Crs } from './crs/crs.ts';
export { describeCrs } from './crs/describe-crs.ts';
export type { ScanStatement } from './formats/statement.ts';
export type { Camera, CameraState } from './frame/camera.ts';
export type { NavigationMode } from './frame/controls.ts';
export { shownAt } from './frame/scene-point.ts';
export type { ScenePoint } from './frame/scene-point.ts';
export { GraphicsError } from './gpu/graphics-error.ts';
export type { GraphicsErrorCode } from './gpu/graphics-error.ts';
export type { ViewerStats } from './gpu/stats.ts';
export { paneAt, panesOf } from './panes.ts';
export type { PaneView } from './panes.ts';
export { scenesOf } from './scene-sections.ts';
export type { Dataset, DatasetState } from './scene/dataset.ts';
export type {
  Layer,
  LayerContent,
  LayerFactory,
  LayerPass,
  PickedElement,
  PickedPoint,
} from './scene/layer.ts';
export type { ShapeList } from './scene/shape-list.ts';
export { Viewer } from './viewer.ts';
export type { OpenOptions, ViewerErrorListener, ViewerEvent, ViewerEvents } from './viewer.ts';

// One statement for each feature.
export * from './features/align/api.ts';
export * from './features/annotations/api.ts';
export * from './features/appearance/api.ts';
export * from './features/clip/api.ts';
export * from './features/custom-formats/api.ts';
export * from './features/drawing/api.ts';
export * from './features/edit/api.ts';
export * from './features/embed/api.ts';
export {
  exportPoints,
  type ExportFormat,
  type ExportOutput,
  type ExportResult,
  type ExportSettings,
  type ExportOptions,
} from './features/export/api.ts';
export * from './features/layout/api.ts';
export * from './features/library/api.ts';
export * from './features/live/api.ts';
export * from './features/locator/api.ts';
export * from './features/measure/api.ts';
export * from './features/mesh/api.ts';
export {
  type StandardView,
  type Navigation,
  navigationOf,
  headingOf,
  findStoreys,
  type Storey,
} from './features/navigation/api.ts';
export * from './features/open/api.ts';
export * from './features/photographs/api.ts';
export * from './features/process/api.ts';
export * from './features/read-points/api.ts';
export {
  type Profiles,
  profilesOf,
  type ProfilePoints,
  type Profile,
  type ProfileOptions,
} from './features/profile/api.ts';
export * from './features/rename/api.ts';
export { type LoadSceneOptions, type MissingDataset, type Scenes } from './features/scenes/api.ts';
export * from './features/stations/api.ts';
export * from './features/sheets/api.ts';
export * from './features/terrain/api.ts';
export * from './features/tours/api.ts';
export * from './features/undo/api.ts';
