export const toolTasks = {};
