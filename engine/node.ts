/** The public API in Node, `stillpoint/node`. All of it is a promise: see `docs/node.md`. */
export type { Box, Vec3 } from './base/box.ts';
export { ScanError } from './base/scan-error.ts';
export type { ScanErrorCode } from './base/scan-error.ts';
export type * from './formats/custom-format.ts';
export { LENGTH_UNITS, UP_AXES } from './formats/statement.ts';
export type { InputOptions, JobOptions, ScanWarning } from './reading/node/job.ts';
export { COLOURINGS, RAMP_NAMES } from './scene/appearance.ts';

// One statement for each feature.
export * from './features/align/node/api.ts';
export {
  buildArchive,
  type BuildArchiveOptions,
  type BuiltArchive,
} from './features/archive/node/api.ts';
export {
  exportScan,
  type ExportScanOptions,
  type ExportScanResult,
} from './features/export/node/api.ts';
export * from './features/info/node/api.ts';
export * from './features/photographs/node/api.ts';
export * from './features/measure/node/api.ts';
export * from './features/process/node/api.ts';
export * from './features/publish/node/api.ts';
export * from './features/read-points/node/api.ts';
export * from './features/render/node/api.ts';
export { serveScans, type LocalServer, type ServeScansOptions } from './features/serve/node/api.ts';
export * from './features/terrain/node/api.ts';
