/** Turns what the user typed into something to read. */
import { resolve } from 'node:path';
import { Option } from 'commander';
import type { ReaderOptions } from '../engine/formats/scan-format.ts';
import type { SourceRef } from '../engine/io/byte-source.ts';
import { blame } from '../engine/io/scan-error.ts';
import type { Inspection, openTasks } from '../engine/jobs/open-tasks.ts';
import type { TaskPool } from '../scheduler/task-pool.ts';

export function sourceOf(input: string): SourceRef {
  if (/^https?:\/\//i.test(input)) return { kind: 'url', name: input, url: input };
  return { kind: 'path', name: input, path: resolve(input) };
}

export const columnsOption = (): Option =>
  new Option(
    '--columns <names>',
    'for text: what each column holds, such as x,y,z,-,intensity ("-" skips one)',
  ).argParser((names) => names.split(',').map((name) => name.trim()));

export async function inspect(
  pool: TaskPool,
  input: string,
  { columns }: ReaderOptions,
): Promise<Inspection> {
  const task = { source: sourceOf(input), options: { columns } };
  return pool
    .client<typeof openTasks>()('inspect', task, { rank: 'overview' })
    .catch((error: unknown) => Promise.reject(blame(input, error)));
}
