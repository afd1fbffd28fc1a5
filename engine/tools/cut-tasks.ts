import { exportTasks } from './export/parts.ts';
import { profileTasks } from './profile-points.ts';

export const cutTasks = { ...exportTasks, ...profileTasks };
