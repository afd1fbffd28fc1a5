/** Times other processes, and watches their memory. */
import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ORACLE_FOLDER } from '../../scripts/oracle-folder.js';
import { ROOT } from '../support/browser.js';

/** A figure of a running process from /proc, in MB; NaN where there is no such thing. */
export function megabytesOf(pid, field) {
  try {
    const status = readFileSync(`/proc/${pid}/status`, 'utf8');
    return (Number(new RegExp(`${field}:\\s+(\\d+)`).exec(status)[1]) * 1024) / 1e6;
  } catch {
    return NaN;
  }
}

/**
 * Runs a program to its end. Resolves with its wall time, peak resident memory and output. One that
 * outlasts the option `timeout` is `stopped`, and its time is then only a lower bound.
 */
export function timeProcess(program, args, options = {}) {
  const start = performance.now();
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'], ...options });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (text) => (output[name] += text));
  let megabytes = NaN;
  const watch = setInterval(() => (megabytes = megabytesOf(child.pid, 'VmHWM') || megabytes), 25);
  return new Promise((resolve, reject) => {
    child.on('error', reject);
    child.on('close', (code) => {
      const seconds = (performance.now() - start) / 1000;
      if (code === 0 || child.killed)
        resolve({ seconds, megabytes, stopped: child.killed, ...output });
      else reject(new Error(`${program} ended with ${code}: ${output.stderr.slice(-500)}`));
    });
  }).finally(() => clearInterval(watch));
}

/** Times the command of the checkout at `root`. */
export const timeCommandIn = (root, ...args) =>
  timeProcess(process.execPath, [join(root, 'dist/cli/stillpoint.js'), ...args]);

export const timeCommand = (...args) => timeCommandIn(ROOT, ...args);

/** Times a program of the tests' oracles, such as PDAL. */
export const timeOracle = (program, args, options = {}) =>
  timeProcess(join(ORACLE_FOLDER, 'bin', program), args, {
    env: { ...process.env, PROJ_DATA: join(ORACLE_FOLDER, 'share/proj') },
    ...options,
  });

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The run with the median `figure`. */
export async function medianRun(times, run, figure = 'seconds') {
  const runs = [];
  for (let i = 0; i < times; i++) runs.push(await run());
  return runs.sort((a, b) => a[figure] - b[figure])[times >> 1];
}
