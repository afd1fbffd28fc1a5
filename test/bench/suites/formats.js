/** Building from every other format: the rate, memory at ten times the size, and LAZ against decoding alone. */
import { rmSync } from 'node:fs';
import { label } from '../bench.js';
import { decodeSeconds, lazPerfSeconds } from '../decode-alone.js';
import { medianRun } from '../measure.js';

const FORMATS = ['las', 'laz', 'e57', 'ply', 'ascii.ply', 'pcd', 'pts', 'ptx', 'xyz'];

async function againstDecoding(bench, points, site) {
  const input = bench.scan(points, { site, format: 'laz' });
  const { seconds } = await medianRun(3, () => bench.build(input));
  const decoders = {
    'our decoder': () => medianRun(3, () => decodeSeconds(bench, input)),
    'laz-perf': () => lazPerfSeconds(input, points),
  };
  for (const [name, decode] of Object.entries(decoders)) {
    const decoding = (await decode()).seconds;
    const what = `${label(points)} ${site} LAZ, rate against ${name} alone on all cores`;
    bench.report(what, (100 * decoding) / seconds, { unit: '%', detail: { seconds, decoding } });
  }
}

export default async function (bench) {
  const { tiny, medium } = bench.sizes;
  for (const site of ['terrestrial', 'aerial']) await againstDecoding(bench, medium, site);
  for (const format of FORMATS) {
    const small = await bench.build(bench.scan(tiny, { format }));
    const input = bench.scan(medium, { format });
    const { seconds, megabytes, output } = await bench.build(input);
    bench.report(`${format}, build`, medium / seconds / 1e6, { unit: ' M points/s' });
    const memory = { unit: 'x', most: 1.5, detail: { megabytes, smallMegabytes: small.megabytes } };
    bench.report(
      `${format}, memory at ${label(medium)} against ${label(tiny)}`,
      megabytes / small.megabytes,
      memory,
    );
    if (format !== 'las') rmSync(output);
  }
}
