import { basename } from 'node:path';
import { Command, InvalidArgumentError } from 'commander';
import type { TreeInfo } from '../../engine/formats/tree-format.ts';
import { blame, ScanError } from '../../engine/io/scan-error.ts';
import { ScanInput, warningsAfterReading } from '../../engine/jobs/build-input.ts';
import { buildTree } from '../../engine/jobs/build-tree.ts';
import type { BuildOptions } from '../../engine/jobs/build-tree.ts';
import type { TaskPool } from '../../scheduler/task-pool.ts';
import { columnsOption, headerOption, inspect } from '../inputs.ts';
import type { InputFlags } from '../inputs.ts';
import { printable, warn, withProgress } from '../terminal.ts';
import { withThreads } from '../thread-pool.ts';
import { writeArchive } from '../write-archive.ts';

interface Flags extends InputFlags {
  output: string;
  threads?: number;
}

function parseThreads(text: string): number {
  if (!/^[1-9]\d{0,2}$/.test(text)) throw new InvalidArgumentError('Give a number from 1 to 999.');
  return Number(text);
}

async function buildInput(
  pool: TaskPool,
  input: string,
  flags: InputFlags,
  options: BuildOptions,
): Promise<TreeInfo[]> {
  const { plan } = await inspect(pool, input, flags);
  if (!plan) throw new ScanError(input, 'this is already a hierarchy');
  const tree = await withProgress(input, (report) =>
    buildTree(pool, new ScanInput(pool, plan), {
      ...options,
      onProgress: ({ routedPoints, builtPoints, totalPoints }) =>
        report((routedPoints + builtPoints) / (2 * totalPoints)),
    }),
  );
  for (const warning of warningsAfterReading(plan, tree?.points ?? 0)) warn(input, warning);
  if (!tree) warn(input, 'the file has no points');
  return tree ? [{ ...tree, name: basename(input) }] : [];
}

/** Builds one tree for each input, and writes them as one archive. */
export function buildArchive(
  pool: TaskPool,
  inputs: readonly string[],
  flags: Omit<Flags, 'threads'>,
): Promise<TreeInfo[]> {
  return writeArchive(flags.output, inputs, async (options) => {
    const trees: TreeInfo[] = [];
    for (const input of inputs) {
      try {
        trees.push(...(await buildInput(pool, input, flags, options)));
      } catch (error) {
        throw blame(input, error);
      }
    }
    return trees;
  });
}

export const build = new Command('build')
  .description('build scans into one .still archive')
  .argument('<input...>', 'files or URLs')
  .requiredOption('-o, --output <file>', 'the archive to write')
  .option('--threads <count>', 'worker threads (default: one a core)', parseThreads)
  .addOption(columnsOption())
  .addOption(headerOption())
  .action(async (inputs: string[], flags: Flags) => {
    const trees = await withThreads((pool) => buildArchive(pool, inputs, flags), flags.threads);
    const points = trees.reduce((sum, tree) => sum + tree.points, 0);
    console.log(printable(`${flags.output}: ${points} points`));
  });
