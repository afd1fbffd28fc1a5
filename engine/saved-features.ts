/** One line for each feature that keeps a section in a saved scene. */
export { annotationsOf } from './features/annotations/api.ts';
export { appearanceOf } from './features/appearance/api.ts';
export { clipsOf } from './features/clip/api.ts';
export { editingOf } from './features/edit/api.ts';
export { layoutOf } from './features/layout/api.ts';
export { locatorOf } from './features/locator/api.ts';
export { measurementsOf } from './features/measure/api.ts';
export { navigationOf } from './features/navigation/api.ts';
export { processingOf } from './features/process/api.ts';
export { profilesOf } from './features/profile/api.ts';
export { lightSettingOf } from './features/stations/light-setting.ts';
export { tourOf } from './features/tours/api.ts';
