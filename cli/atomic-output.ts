/** Output that appears whole or not at all, and never in place of an input. */
import { mkdirSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { ScanError } from '../engine/io/scan-error.ts';
import { naming } from './node-platform.ts';

export interface Workspace {
  /** An empty file, which becomes the output if the work succeeds. */
  readonly file: string;
  /** For temporary files. It is on the output's disk, and is removed afterwards. */
  readonly folder: string;
}

function refuseToOverwrite(output: string, inputs: readonly string[]): void {
  const target = naming(output, () => statSync(output, { throwIfNoEntry: false }));
  if (target?.isDirectory()) throw new ScanError(output, 'the output is a folder');
  for (const input of target ? inputs : []) {
    const source = naming(input, () => statSync(input, { throwIfNoEntry: false }));
    if (source?.ino === target!.ino && source.dev === target!.dev) {
      throw new ScanError(output, 'the output would overwrite an input');
    }
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** Removes the workspaces that killed runs on this host left for the same output. */
function sweep(parent: string, prefix: string): void {
  for (const name of readdirSync(parent)) {
    const pid = name.startsWith(prefix) ? name.slice(prefix.length) : '';
    if (/^\d+$/.test(pid) && (Number(pid) === process.pid || !isRunning(Number(pid)))) {
      rmSync(join(parent, name), { recursive: true, force: true });
    }
  }
}

export async function writeAtomically<T>(
  output: string,
  inputs: readonly string[],
  work: (workspace: Workspace) => Promise<T>,
): Promise<T> {
  refuseToOverwrite(output, inputs);
  const parent = dirname(resolve(output));
  const prefix = `.${basename(output)}.partial-${hostname()}-`;
  const folder = join(parent, prefix + process.pid);
  const file = join(folder, 'output');
  naming(output, () => {
    sweep(parent, prefix);
    mkdirSync(folder);
    writeFileSync(file, '');
  });

  const clean = (): void => rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  const interrupt = (signal: NodeJS.Signals): void => {
    clean();
    process.kill(process.pid, signal);
  };
  process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
  try {
    const result = await work({ file, folder });
    naming(output, () => renameSync(file, output));
    return result;
  } finally {
    process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
    clean();
  }
}
