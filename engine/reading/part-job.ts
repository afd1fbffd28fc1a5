/** A job that runs a worker task on every part of its inputs: the ranges of scans, or the nodes of trees. */
import type { TaskOptions } from '../../scheduler/task-pool.ts';

export type PartOptions = Omit<TaskOptions, 'shared'> & { readonly shared?: readonly string[] };

export interface PartJob<Part, Result> {
  /** The job adds its own shared fields to the options, with `sharing`. */
  run(part: Part, options: PartOptions, input: number): Promise<Result>;
  collect(result: Result, input: number): void | Promise<void>;
  readonly onProgress: (fraction: number) => void;
}

/** Nodes and ranges share different fields, which the type of neither input can name. */
export const sharing = (options: PartOptions, ...fields: string[]): TaskOptions => ({
  ...options,
  shared: [...(options.shared ?? []), ...fields] as never[],
});
