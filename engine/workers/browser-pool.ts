import type { Reply, SpawnWorker } from '../../scheduler/messages.ts';
import { TaskPool } from '../../scheduler/task-pool.ts';
import { reviveError } from '../base/scan-error.ts';
import { retryAfterOutage } from '../io/outages.ts';
import { startWorker } from './start-worker.ts';

/** Beyond this the browser's storage is the limit, and each worker only costs memory. */
const MAX_WORKERS = 8;
const TASK_BYTES_PER_WORKER = 112 << 20;

/**
 * The viewers of a page share this allowance on purpose. A worker has several WebAssembly
 * memories, and Chromium has the address space for only about 120 in a tab.
 */
let spareWorkers = 12;

const spawn: SpawnWorker = (onReply, onCrash) => {
  const worker = startWorker();
  worker.onmessage = (event: MessageEvent<Reply>) => onReply(event.data);
  worker.onerror = (event) => onCrash(event.message ?? 'its script did not load');
  worker.onmessageerror = () => onCrash('a message was lost');
  return {
    post: (request, transfer) => worker.postMessage(request, transfer as ArrayBuffer[]),
    terminate: () => worker.terminate(),
  };
};

/** One worker a core, less one for the page; but two, so that building never blocks viewing. */
export function createBrowserPool(disposal: AbortSignal): TaskPool {
  const wanted = Math.min(MAX_WORKERS, (navigator.hardwareConcurrency || 2) - 1);
  const workers = Math.max(2, Math.min(wanted, spareWorkers));
  spareWorkers -= workers;
  disposal.addEventListener('abort', () => (spareWorkers += workers));
  const limits = { diskTasks: 2 * workers, memoryBytes: workers * TASK_BYTES_PER_WORKER };
  return new TaskPool({ spawn, workers, reviveError, retryRule: retryAfterOutage, ...limits });
}

/** One worker for the rasteriser alone, so that no build holds a picture up. It starts on first use. */
export function createRasterPool(disposal: AbortSignal): TaskPool {
  const pool = new TaskPool({ spawn, workers: 1, diskTasks: 0, memoryBytes: 0 });
  disposal.addEventListener('abort', () => pool.dispose());
  return pool;
}
