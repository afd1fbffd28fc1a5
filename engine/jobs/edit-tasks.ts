import { treeRowTasks } from './tree-rows.ts';

export const editTasks = { ...treeRowTasks };
