/** The memory of the writers, and of ground and terrain, on a scan that is ten times as large. */
import { rmSync } from 'node:fs';
import { label } from '../bench.js';
import { timeCommand } from '../measure.js';

const JOBS = [
  ['LAS to LAZ', 'export', 'written.laz'],
  ['LAS to COPC', 'export', 'written.copc.laz'],
  ['ground', 'ground', 'classed.las'],
  ['terrain', 'grid', 'terrain.tif'],
];

export default async function (bench) {
  const { medium, large } = bench.sizes;
  async function run(command, name, points) {
    const input = bench.scan(points, { site: command === 'export' ? 'terrestrial' : 'aerial' });
    bench.flush();
    try {
      return await timeCommand(command, input, '-o', bench.path(name));
    } finally {
      rmSync(bench.path(name), { force: true });
    }
  }
  for (const [what, command, name] of JOBS) {
    const usual = await run(command, name, medium);
    const { megabytes, seconds } = await run(command, name, large);
    bench.report(
      `${what}, memory at ${label(large)} against ${label(medium)}`,
      megabytes / usual.megabytes,
      { unit: 'x', most: 1.25, detail: { megabytes, usualMegabytes: usual.megabytes, seconds } },
    );
  }
}
