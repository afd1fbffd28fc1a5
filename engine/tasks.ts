/** Every task that a worker can run, in a browser or in Node. */
import { buildTasks } from './jobs/build-tasks.ts';
import { editTasks } from './jobs/edit-tasks.ts';
import { nodeTasks } from './jobs/node-tasks.ts';
import { openTasks } from './jobs/open-tasks.ts';
import { rangeSurveyTasks } from './jobs/range-survey-tasks.ts';
import { scanTasks } from './jobs/scan-tasks.ts';
import { summaryTasks } from './jobs/summary.ts';
import { libraryTasks } from './jobs/library-tasks.ts';
import { processTasks } from './jobs/process-tasks.ts';
import { cutTasks } from './tools/cut-tasks.ts';
import { toolTasks } from './tools/tool-tasks.ts';

export const TASKS = {
  ...openTasks,
  ...scanTasks,
  ...rangeSurveyTasks,
  ...buildTasks,
  ...nodeTasks,
  ...summaryTasks,
  ...editTasks,
  ...toolTasks,
  ...cutTasks,
  ...processTasks,
  ...libraryTasks,
};
