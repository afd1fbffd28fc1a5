/** What every suite is given: sizes, generated files, the peer, and a place for its figures. */
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { writeE57 } from '../support/e57-file.js';
import { writeAsciiPly, writePcd, writePts, writePtx } from '../support/format-files.js';
import { writeLazFile } from '../support/laz-file.js';
import { timeCommand, timeProcess } from './measure.js';
import { writeLas, writePly, writeXyz } from './scan-files.js';
import { SITES } from './sites.js';

const WRITERS = {
  xyz: (path, count, points) => writeXyz(path, points),
  ply: writePly,
  'ascii.ply': writeAsciiPly,
  pts: writePts,
  ptx: writePtx,
  pcd: writePcd,
  e57: (path, count, points) => writeE57(path, [{ points }]),
};

export const label = (points) => `${points / 1e6} M`;

export class Bench {
  rows = [];
  #peerRuns = new Map();
  #built = new Set();

  /** `small` is a quick check that a suite works; its figures mean nothing. */
  constructor(folder, small) {
    mkdirSync(folder, { recursive: true });
    this.folder = folder;
    this.small = small;
    /** Points in the scans that the targets speak of. */
    this.sizes = small
      ? { tiny: 5e4, medium: 2e5, large: 5e5 }
      : { tiny: 2e6, medium: 2e7, large: 2e8 };
  }

  path(name) {
    return join(this.folder, name);
  }

  /** The path of a generated scan, which is kept for later runs. See `sites.js` for the sites. */
  scan(points, { site = 'terrestrial', format = 'las', seed = 1 } = {}) {
    const path = this.path(`${site}-${points}-${seed}.${format}`);
    if (existsSync(path)) return path;
    const partial = `${path}.partial`;
    if (format === 'laz') writeLazFile(this.scan(points, { site, seed }), partial);
    else if (format === 'las') writeLas(partial, SITES[site](points, seed), site === 'aerial');
    else WRITERS[format](partial, points, SITES[site](points, seed));
    renameSync(partial, path);
    this.flush();
    return path;
  }

  /** The path of that scan's archive, built once in this run. */
  async archive(points, options) {
    const output = `${this.scan(points, options)}.still`;
    if (!this.#built.has(output)) await this.build(this.scan(points, options));
    return output;
  }

  /** Times `stillpoint build`. */
  async build(input, ...flags) {
    const output = `${input}.still`;
    rmSync(output, { force: true });
    this.flush();
    const run = await timeCommand('build', input, '-o', output, ...flags);
    this.#built.add(output);
    return { ...run, output };
  }

  /** Waits for the disk, so that one measurement does not pay for the writes of the last. */
  flush() {
    if (process.platform !== 'win32' && !this.small) execFileSync('sync');
  }

  /** PotreeConverter's run on a file, made once; undefined without STILLPOINT_POTREE_CONVERTER. */
  async potree(input) {
    const converter = process.env.STILLPOINT_POTREE_CONVERTER;
    if (!converter) return undefined;
    if (!this.#peerRuns.has(input)) {
      const output = `${input}.potree`;
      rmSync(output, { recursive: true, force: true });
      this.flush();
      this.#peerRuns.set(input, {
        ...(await timeProcess(converter, [input, '-o', output])),
        output,
      });
    }
    return this.#peerRuns.get(input);
  }

  /**
   * Records one figure. `least` and `most` are its target, if it has one; `detail` holds the
   * measurements that it comes from.
   */
  report(what, value, { unit = '', least, most, detail = {} } = {}) {
    const targeted = least !== undefined || most !== undefined;
    const met = targeted ? value >= (least ?? -Infinity) && value <= (most ?? Infinity) : undefined;
    this.rows.push({ what, value, unit, least, most, met, detail });
    const round = (own) => (typeof own === 'number' ? Number(own.toPrecision(3)) : own);
    const target = least === undefined ? `at most ${round(most)}` : `at least ${round(least)}`;
    const verdict = targeted ? ` [${met ? 'met' : 'MISSED'}: ${target}]` : '';
    const parts = Object.entries(detail).map(([name, own]) => `${name} ${round(own)}`);
    console.log(
      `${what}: ${round(value)}${unit}${verdict}${parts.length ? ` (${parts.join(', ')})` : ''}`,
    );
  }

  skip(what, reason) {
    this.rows.push({ what, skipped: reason });
    console.log(`${what}: skipped, ${reason}`);
  }
}
