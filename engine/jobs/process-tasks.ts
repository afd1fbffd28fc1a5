export const processTasks = {};
