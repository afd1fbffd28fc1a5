/** M3C2 beside PDAL, each from raw files to the result. */
import { rmSync, writeFileSync } from 'node:fs';
import { hasOracles } from '../../support/oracles.js';
import { label } from '../bench.js';
import { timeCommand, timeOracle } from '../measure.js';
import { again } from './align.js';

export const twoDates = (bench, points) =>
  [points, again(points)].map((own) => bench.scan(own, { site: 'aerial' }));

export async function timeChange(bench, points) {
  const files = twoDates(bench, points);
  const output = bench.path('change.still');
  const flags = ['-o', output, '--method', 'm3c2', '--json'];
  const { seconds, megabytes, stdout } = await timeCommand('compare', ...files, ...flags);
  rmSync(output);
  return { files, seconds, megabytes, scales: JSON.parse(stdout).scales };
}

export default async function (bench) {
  const name = `M3C2 of two ${label(bench.sizes.medium)} scans`;
  const { files, seconds, megabytes, scales } = await timeChange(bench, bench.sizes.medium);
  bench.report(`${name}, time`, seconds, { unit: ' s', detail: { megabytes, ...scales } });
  if (!hasOracles) return bench.skip(`${name}, against PDAL`, 'it is not installed');
  const [a, b] = files;
  // The third input is the core points: all of A, as in Stillpoint.
  const filter = {
    type: 'filters.m3c2',
    normal_radius: scales.normalRadius,
    cyl_radius: scales.cylinderRadius,
    cyl_halflen: scales.halfLength,
  };
  const writer = {
    type: 'writers.las',
    filename: bench.path('change.las'),
    minor_version: 4,
    extra_dims: 'all',
  };
  writeFileSync(bench.path('m3c2.json'), JSON.stringify([a, b, a, filter, writer]));
  bench.flush();
  // PDAL may take most of an hour, so it is stopped once it has taken four times as long.
  const timeout = Math.ceil(4000 * seconds);
  const peer = await timeOracle('pdal', ['pipeline', bench.path('m3c2.json')], { timeout });
  rmSync(writer.filename, { force: true });
  bench.report(`${name}, speed against PDAL`, peer.seconds / seconds, {
    unit: 'x',
    least: 3,
    detail: {
      seconds,
      peerSeconds: peer.seconds,
      peerMegabytes: peer.megabytes,
      peerStopped: peer.stopped,
    },
  });
}
