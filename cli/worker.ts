/** The entry point of a worker thread. */
import { parentPort } from 'node:worker_threads';
import { installPlatform } from '../engine/io/platform.ts';
import { TASKS } from '../engine/tasks.ts';
import { serveTasks } from '../scheduler/serve-tasks.ts';
import { nodePlatform } from './node-platform.ts';

const port = parentPort!;
installPlatform(nodePlatform);
port.on(
  'message',
  serveTasks(TASKS, (reply, transfer) => port.postMessage(reply, transfer as ArrayBuffer[])),
);
