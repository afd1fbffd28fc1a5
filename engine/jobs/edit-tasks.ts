import { countTasks } from './edit-count.ts';
import { treeRowTasks } from './tree-rows.ts';

export const editTasks = { ...treeRowTasks, ...countTasks };
