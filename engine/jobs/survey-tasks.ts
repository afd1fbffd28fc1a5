export const surveyTasks = {};
