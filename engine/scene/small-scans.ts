/** Gathers the small files that are opened together into batches, which workers build whole. */
import { Semaphore } from '../../scheduler/semaphore.ts';
import type { TaskPool } from '../../scheduler/task-pool.ts';
import { nextTask } from '../base/next-task.ts';
import type { SmallScan } from '../building/worker/small-scan-tasks.ts';
import type { CacheManifest } from '../store/cache.ts';

const MAX_FILE_BYTES = 4 << 20;
/** Fewer files than this are imported one by one, each with its draft and its progress. */
const FEWEST_FILES = 32;
const BATCH_FILES = 32;
const BATCH_BYTES = 8 << 20;

interface Waiting {
  readonly scan: SmallScan;
  readonly signal: AbortSignal;
  readonly onBatched: () => void;
  resolve(entry?: CacheManifest): void;
}

const sizeOf = ({ scan }: Waiting): number => scan.source.blob.size;

function takeBatch(waiting: Waiting[]): Waiting[] {
  const batch: Waiting[] = [];
  for (let room = BATCH_BYTES; room > 0 && batch.length < BATCH_FILES && waiting.length > 0;) {
    room -= sizeOf(waiting[0]);
    batch.push(waiting.shift()!);
  }
  return batch;
}

export class SmallScans {
  readonly #pool: TaskPool;
  readonly #semaphore: Semaphore;
  readonly #gathered: Waiting[] = [];

  constructor(pool: TaskPool) {
    this.#pool = pool;
    this.#semaphore = new Semaphore(2 * pool.workers);
  }

  /**
   * The scan's entry in the cache, found or built; undefined if it must be imported by itself.
   * `onBatched` is called once it is known to be one of many.
   */
  entryOf(
    scan: SmallScan,
    signal: AbortSignal,
    onBatched: () => void,
  ): Promise<CacheManifest | undefined> {
    if (this.#gathered.length === 0)
      queueMicrotask(() => void this.#sort(this.#gathered.splice(0)));
    return new Promise((resolve) => this.#gathered.push({ scan, signal, onBatched, resolve }));
  }

  async #sort(all: readonly Waiting[]): Promise<void> {
    const left = [...all];
    const small: Waiting[] = [];
    let isBatching = false;
    while (left.length > 0 && (isBatching || small.length + left.length >= FEWEST_FILES)) {
      // Asking for a file's size blocks the page for a moment, so it pauses between groups of them.
      await nextTask();
      for (const own of left.splice(0, BATCH_FILES)) {
        if (sizeOf(own) <= MAX_FILE_BYTES) small.push(own);
        else own.resolve();
      }
      isBatching ||= small.length >= FEWEST_FILES;
      while (isBatching && small.length > 0) this.#start(takeBatch(small));
    }
    for (const own of [...small, ...left]) own.resolve();
  }

  #start(batch: readonly Waiting[]): void {
    const cancel = new AbortController();
    const check = (): void => void (batch.every((own) => own.signal.aborted) && cancel.abort());
    for (const { signal, onBatched } of batch) {
      signal.addEventListener('abort', check);
      onBatched();
    }
    this.#semaphore
      .pass(1, cancel.signal, () => this.#run(batch, cancel.signal))
      .catch(() => {})
      // Those that have no entry by now go their own way.
      .finally(() => batch.forEach((own) => own.resolve()));
  }

  async #run(batch: readonly Waiting[], signal: AbortSignal): Promise<void> {
    const wanted = batch.filter((own) => !own.signal.aborted);
    const scans = wanted.map(({ scan }) => scan);
    const task = { rank: 'build', order: -1, signal } as const;
    const entries = await this.#pool.run('smallScans.cacheAll', { scans }, task);
    wanted.forEach((own, index) => own.resolve(entries[index]));
  }
}
