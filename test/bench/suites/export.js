/** `stillpoint export` from an archive: the bytes that a small box reads, and the memory for all. */
import { rmSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { serveFolder } from '../../support/file-server.js';
import { label } from '../bench.js';
import { timeCommand } from '../measure.js';
import { ORIGIN } from '../sites.js';

/** The viewer's default budget. */
const BUDGET_MEGABYTES = (384 << 20) / 1e6;
const SITE_METRES = 80;

const pointsOf = ({ stdout }) => Number(/(\d+) points/.exec(stdout)[1]);

const bytesOf = ({ range }, size) => {
  const [, first = 0, last = size - 1] = /(\d+)-(\d+)?/.exec(range ?? '') ?? [];
  return Math.min(last, size - 1) - first + 1;
};

/** The square about a place near a station that holds 1% of the points, judged by a small scan. */
async function hundredthOf(bench, output) {
  const boxOf = (half) => {
    const [x, y, z] = [ORIGIN[0] + 0.1 * SITE_METRES, ORIGIN[1] + 0.17 * SITE_METRES, ORIGIN[2]];
    return `--box=${[x - half, y - half, z - 100, x + half, y + half, z + 100]}`;
  };
  const { tiny } = bench.sizes;
  let [low, high] = [0, SITE_METRES / 4];
  for (let step = 0; step < 8; step++) {
    const half = (low + high) / 2;
    const run = await timeCommand('export', bench.scan(tiny), '-o', output, boxOf(half));
    if (pointsOf(run) < tiny / 100) low = half;
    else high = half;
  }
  return boxOf(high);
}

export default async function (bench) {
  const { large } = bench.sizes;
  const archive = await bench.archive(large);
  const { size } = statSync(archive);
  const output = bench.path('exported.las');
  // Over HTTP, so that the server's log counts the bytes, and not the code under test.
  const server = await serveFolder(bench.folder);
  try {
    const box = await hundredthOf(bench, output);
    const part = await timeCommand('export', server.url + basename(archive), '-o', output, box);
    const reads = server.requests.filter(({ method }) => method === 'GET');
    const read = reads.reduce((sum, request) => sum + bytesOf(request, size), 0);
    bench.report(`a 1% box of ${label(large)}, bytes read`, (100 * read) / size, {
      unit: '%',
      most: 5,
      detail: { percentOfPoints: (100 * pointsOf(part)) / large, seconds: part.seconds },
    });

    const whole = await timeCommand('export', archive, '-o', output);
    if (pointsOf(whole) !== large) throw new Error(`${pointsOf(whole)} points were exported`);
    bench.report(`all of ${label(large)} as LAS, peak memory`, whole.megabytes, {
      unit: ' MB',
      most: BUDGET_MEGABYTES,
      detail: { seconds: whole.seconds, megabytesWritten: statSync(output).size / 1e6 },
    });
  } finally {
    rmSync(output, { force: true });
    await server.close();
  }
}
