import { chooseTask, HEAVY_WEIGHT, IDLE_WEIGHT, LIGHT_WEIGHT, WORKER_WEIGHT } from './admission.ts';
import type { Demand, Limits, Rank } from './admission.ts';
import type { ErrorRecord, Reply, Request, SpawnWorker, WorkerHandle } from './messages.ts';
import { pause } from './pause.ts';
import { SharedInputs } from './shared-inputs.ts';
import type { ReplyOf, RequestOf, TaskName } from './task-map.ts';

/** How many milliseconds to wait before a failed task runs again; undefined lets it fail. */
export type RetryRule = (
  error: unknown,
  taskName: string,
  failingMilliseconds: number,
) => number | undefined;

export interface PoolOptions extends Limits {
  readonly spawn: SpawnWorker;
  readonly workers: number;
  /** Turns a worker's error back into the application's own class. */
  readonly reviveError?: (record: ErrorRecord) => Error;
  readonly retryRule?: RetryRule;
}

export interface TaskOptions<Input = object> {
  rank: Rank;
  order?: number;
  /** The task reads or writes the disk in bulk. */
  disk?: boolean;
  memoryBytes?: number;
  /** The task mostly waits, so many like it can share a worker. */
  light?: boolean;
  signal?: AbortSignal;
  transfer?: ArrayBufferLike[];
  /** Input fields whose values never change: a worker receives each such object once. */
  shared?: readonly (keyof Input & string)[];
  onProgress?: (fraction: number) => void;
  /** False keeps the pool's `retryRule` from running the task again. */
  retry?: false;
}

interface Task extends Demand {
  readonly id: number;
  readonly name: string;
  readonly input: object;
  readonly options: TaskOptions<never>;
  /** True while the task only waits: see `whileIdle`. */
  idle?: boolean;
  resolve(output: unknown): void;
  reject(error: unknown): void;
}

interface Member {
  readonly handle: WorkerHandle;
  readonly running: Map<number, Task>;
  readonly inputs: SharedInputs;
}

/** The tasks that count against the limits. Idle ones do not, until there are too many of them. */
function busyTasksOf(member: Member): Task[] {
  let idleWeight = 0;
  return [...member.running.values()].filter(
    (task) => !task.idle || (idleWeight += task.weight) > IDLE_WEIGHT,
  );
}

const weightOf = (member: Member): number =>
  busyTasksOf(member).reduce((sum, task) => sum + task.weight, 0);

/** A prioritised, cancellable pool of workers, with disk and memory admission. */
export class TaskPool {
  readonly #options: PoolOptions;
  readonly #queue: Task[] = [];
  readonly #members = new Set<Member>();
  readonly #setUp: Request[] = [];
  #nextId = 1;
  #detailStreak = 0;
  #disposed = false;

  constructor(options: PoolOptions) {
    this.#options = options;
  }

  get workers(): number {
    return this.#options.workers;
  }

  /** A cancelled task rejects only once it has stopped, so its caller can clean up after it. */
  run<Name extends TaskName>(
    name: Name,
    input: RequestOf<Name>,
    options: TaskOptions<RequestOf<Name>>,
  ): Promise<ReplyOf<Name>>;
  async run(name: string, input: object, options: Task['options']): Promise<unknown> {
    // Transferred buffers have gone to the worker, so such a task cannot run twice.
    const mayRetry = options.retry !== false && !options.transfer?.length;
    const rule = mayRetry ? this.#options.retryRule : undefined;
    for (let firstFailure: number | undefined; ;) {
      try {
        return await this.#runOnce(name, input, options);
      } catch (error) {
        firstFailure ??= performance.now();
        const milliseconds = rule?.(error, name, performance.now() - firstFailure);
        if (milliseconds === undefined) throw error;
        await pause(milliseconds, options.signal);
      }
    }
  }

  /** Starts every worker now, so that the first tasks do not wait for one. */
  warm(): void {
    while (!this.#disposed && this.#members.size < this.workers) this.#spawn();
  }

  /** Lets the workers drop the shared inputs they hold, such as those of a closed dataset. */
  forgetShared(): void {
    for (const { handle, inputs } of this.#members) {
      for (const key of inputs.clear()) handle.post({ type: 'forget', key }, []);
    }
  }

  /** Starts a task on each present and future worker, before any later task. Its reply is ignored. */
  runOnEveryWorker<Name extends TaskName>(name: Name, input: RequestOf<Name>): void {
    const request: Request = { type: 'run', id: this.#nextId++, name, input, shared: [] };
    this.#setUp.push(request);
    for (const { handle } of this.#members) handle.post(request, []);
  }

  dispose(): void {
    this.#disposed = true;
    const error = new DOMException('The task pool was disposed.', 'AbortError');
    for (const task of this.#queue.splice(0)) task.reject(error);
    for (const member of this.#members) this.#retire(member, error);
  }

  #runOnce(name: string, input: object, options: Task['options']): Promise<unknown> {
    const { signal } = options;
    const id = this.#nextId++;
    const cancel = (): void => this.#cancel(id);
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      if (this.#disposed) throw new DOMException('The task pool was disposed.', 'AbortError');
      signal?.addEventListener('abort', cancel);
      const { rank, order = 0, disk = false, memoryBytes = 0, light } = options;
      const weight = light ? LIGHT_WEIGHT : HEAVY_WEIGHT;
      const demand: Demand = { rank, order, disk, memoryBytes, weight };
      this.#queue.push({ ...demand, id, name, input, options, resolve, reject });
      this.#admit();
    }).finally(() => signal?.removeEventListener('abort', cancel));
  }

  #cancel(id: number): void {
    const index = this.#queue.findIndex((task) => task.id === id);
    if (index >= 0) {
      const [task] = this.#queue.splice(index, 1);
      task.reject(task.options.signal?.reason);
      // Admission is deferred, as tasks that share the signal are about to be cancelled too.
      queueMicrotask(() => this.#admit());
    }
    for (const member of this.#members) {
      if (member.running.has(id)) member.handle.post({ type: 'cancel', id }, []);
    }
  }

  #admit(): void {
    while (this.#queue.length > 0) {
      const members = [...this.#members].sort((a, b) => weightOf(a) - weightOf(b));
      const spawn = members.length < this.workers && !(members[0]?.running.size === 0);
      const load = {
        running: members.flatMap(busyTasksOf),
        freeWeight: WORKER_WEIGHT - (spawn ? 0 : weightOf(members[0])),
        detailStreak: this.#detailStreak,
      };
      const index = chooseTask(this.#queue, load, this.#options);
      if (index < 0) return;
      const [task] = this.#queue.splice(index, 1);
      try {
        this.#start(task, spawn ? this.#spawn() : members[0]);
      } catch (error) {
        this.forgetShared();
        task.reject(error);
      }
    }
  }

  #start(task: Task, member: Member): void {
    if (task.rank === 'build') this.#detailStreak = 0;
    if (task.rank === 'detail') this.#detailStreak++;
    const { input, shared, forgotten } = member.inputs.split(task.input, task.options.shared ?? []);
    for (const key of forgotten) member.handle.post({ type: 'forget', key }, []);
    const { id, name } = task;
    member.handle.post({ type: 'run', id, name, input, shared }, task.options.transfer ?? []);
    member.running.set(id, task);
  }

  #spawn(): Member {
    const handle = this.#options.spawn(
      (reply) => this.#receive(member, reply),
      (cause) => {
        this.#retire(member, new Error(`a worker stopped unexpectedly (${cause})`));
        this.#admit();
      },
    );
    const member: Member = { handle, running: new Map(), inputs: new SharedInputs() };
    this.#members.add(member);
    for (const request of this.#setUp) handle.post(request, []);
    return member;
  }

  #receive(member: Member, reply: Reply): void {
    const task = member.running.get(reply.id);
    if (!task) return;
    if (reply.type === 'progress') return task.options.onProgress?.(reply.fraction);
    if (reply.type === 'idle') {
      task.idle = true;
      return this.#admit();
    }
    member.running.delete(reply.id);
    const { signal } = task.options;
    if (signal?.aborted) task.reject(signal.reason);
    else if (reply.type === 'done') task.resolve(reply.output);
    else task.reject(this.#options.reviveError?.(reply.error) ?? new Error(reply.error.message));
    this.#admit();
  }

  #retire(member: Member, error: Error): void {
    if (!this.#members.delete(member)) return;
    member.handle.terminate();
    for (const task of member.running.values()) task.reject(error);
    member.running.clear();
  }
}
