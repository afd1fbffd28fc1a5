/**
 * The one map of what workers can do, in a browser or in Node. `pool.run('group.task', request)`
 * takes its request and reply types from here.
 */
import type { TaskMapOf } from '../scheduler/task-map.ts';
import { buildTasks } from './building/worker/build-tasks.ts';
import { rangeIndexTasks } from './building/worker/range-index-tasks.ts';
import { treeRowTasks } from './building/worker/row-tasks.ts';
import { scanTasks } from './building/worker/scan-tasks.ts';
import { containerTasks } from './reading/worker/container-tasks.ts';
import { nodeTasks } from './reading/worker/node-tasks.ts';
import { openTasks } from './reading/worker/open-tasks.ts';
import { unmeasuredTasks } from './reading/worker/unmeasured-tasks.ts';

/** The tasks that open a scan are there from the start. The others load on first use. */
export const TASK_GROUPS = {
  build: buildTasks,
  rangeIndex: rangeIndexTasks,
  rows: treeRowTasks,
  scan: scanTasks,
  container: containerTasks,
  node: nodeTasks,
  open: openTasks,
  unmeasured: unmeasuredTasks,
  cache: () => import('./reading/worker/cache-tasks.ts'),
  image: () => import('./reading/worker/image-tasks.ts'),
  files: () => import('./reading/worker/file-set-tasks.ts'),
  smallScans: () => import('./building/worker/small-scan-tasks.ts'),
  raster: () => import('./raster/worker/tasks.ts'),

  align: () => import('./features/align/worker/tasks.ts'),
  live: () => import('./features/live/worker/tasks.ts'),
  edit: () => import('./features/edit/worker/tasks.ts'),
  export: () => import('./features/export/worker/tasks.ts'),
  laz: () => import('./features/export/worker/laz-tasks.ts'),
  copc: () => import('./features/export/worker/copc-tasks.ts'),
  e57: () => import('./features/export/worker/e57-tasks.ts'),
  info: () => import('./features/info/worker/tasks.ts'),
  library: () => import('./features/library/worker/tasks.ts'),
  measure: () => import('./features/measure/worker/tasks.ts'),
  mesh: () => import('./features/mesh/worker/tasks.ts'),
  photographs: () => import('./features/photographs/worker/tasks.ts'),
  process: () => import('./features/process/worker/tasks.ts'),
  publish: () => import('./features/publish/worker/tasks.ts'),
  readPoints: () => import('./features/read-points/worker/tasks.ts'),
  profile: () => import('./features/profile/worker/tasks.ts'),
  stations: () => import('./features/stations/worker/tasks.ts'),
  terrain: () => import('./features/terrain/worker/tasks.ts'),
  drawing: () => import('./features/drawing/worker/tasks.ts'),
  texture: () => import('./features/virtual-texture/worker/tasks.ts'),
};

declare module '../scheduler/task-map.ts' {
  interface TaskMap extends TaskMapOf<typeof TASK_GROUPS> {}
}
