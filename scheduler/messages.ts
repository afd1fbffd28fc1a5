/** What the pool and its workers say to each other. */

export interface TaskContext {
  readonly signal: AbortSignal;
  progress(fraction: number): void;
  /** Moves these buffers to the caller with the result, instead of copying them. */
  transfer(...buffers: ArrayBufferLike[]): void;
}

export type TaskHandler = (input: never, context: TaskContext) => unknown;
export type TaskTable = Record<string, TaskHandler>;

/** An error as plain data: structured cloning drops an Error's own fields. */
export interface ErrorRecord {
  name: string;
  message: string;
  stack?: string;
  [field: string]: unknown;
}

/** An input field that the worker remembers. `value` is present only the first time. */
export interface SharedField {
  field: string;
  key: number;
  value?: unknown;
}

export type Request =
  | { type: 'run'; id: number; name: string; input?: object; shared: SharedField[] }
  | { type: 'cancel'; id: number }
  | { type: 'forget'; key: number };

export type Reply =
  | { type: 'done'; id: number; output: unknown }
  | { type: 'failed'; id: number; error: ErrorRecord }
  | { type: 'progress'; id: number; fraction: number }
  | { type: 'idle'; id: number };

/** A Web Worker or a Node worker thread, as the pool sees it. */
export interface WorkerHandle {
  post(request: Request, transfer: ArrayBufferLike[]): void;
  terminate(): void;
}

export type SpawnWorker = (
  onReply: (reply: Reply) => void,
  onCrash: (cause: string) => void,
) => WorkerHandle;

export function recordError(error: unknown): ErrorRecord {
  if (!(error instanceof Error)) return { name: 'Error', message: String(error) };
  return { ...error, name: error.name, message: error.message, stack: error.stack };
}
