export const cutTasks = {};
