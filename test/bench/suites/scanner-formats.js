/** Building from what terrestrial scanners deliver, against peers that only open the file. */
import { spawnSync } from 'node:child_process';
import { hasOracles } from '../../support/oracles.js';
import { label } from '../bench.js';
import { medianRun, timeOracle, timeProcess } from '../measure.js';

/** Undefined if it is not installed, or was built without that format. */
async function openInCloudCompare(input, points) {
  if (spawnSync('which', ['CloudCompare']).status !== 0) return undefined;
  const args = ['-SILENT', '-AUTO_SAVE', 'OFF', '-O', '-GLOBAL_SHIFT', 'AUTO', input];
  const env = { ...process.env, QT_QPA_PLATFORM: 'offscreen' };
  const run = await timeProcess('CloudCompare', args, { env }).catch(() => undefined);
  return run?.stdout.includes(`${points} points`) ? { ...run, name: 'CloudCompare' } : undefined;
}

/** PDAL reads E57 with libE57Format, as CloudCompare does where it has the plugin. */
async function readInPdal(input) {
  if (!hasOracles) return undefined;
  const run = await timeOracle('pdal', ['translate', input, 'unused', '--writer', 'writers.null']);
  return { ...run, name: 'PDAL' };
}

export default async function (bench) {
  const points = bench.sizes.medium;
  for (const format of ['e57', 'pts']) {
    const what = `${label(points)} ${format.toUpperCase()}, building against opening`;
    const input = bench.scan(points, { format });
    const { seconds } = await medianRun(3, () => bench.build(input));
    const peer =
      (await openInCloudCompare(input, points)) ?? (format === 'e57' && (await readInPdal(input)));
    if (!peer) bench.skip(what, 'no peer that opens it is installed');
    else {
      const detail = { seconds, peerSeconds: peer.seconds };
      bench.report(`${what} in ${peer.name}`, peer.seconds / seconds, {
        unit: 'x',
        least: 2,
        detail,
      });
    }
  }
}
