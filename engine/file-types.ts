/** One line for each feature that opens files which are not scans. Each loads on first use. */
export { drawingFiles } from './features/drawing/file-type.ts';
export { ifcFiles, meshFiles } from './features/mesh/file-types.ts';
export { photographFiles } from './features/photographs/file-type.ts';
