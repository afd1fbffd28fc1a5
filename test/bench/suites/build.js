/** `stillpoint build` from LAS and LAZ, against PotreeConverter, the disk, `info` and one thread. */
import { closeSync, openSync, readSync, rmSync, statSync, writeSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { label } from '../bench.js';
import { medianRun, timeCommand } from '../measure.js';

/** The time to read the input and write as many bytes as we store, and do nothing else. */
function floorSeconds(input, storedBytes, scratch) {
  const start = performance.now();
  const buffer = Buffer.alloc(8 << 20);
  const [source, target] = [openSync(input, 'r'), openSync(scratch, 'w')];
  while (readSync(source, buffer) > 0);
  for (let left = storedBytes; left > 0;) {
    left -= writeSync(target, buffer, 0, Math.min(left, buffer.length));
  }
  [source, target].forEach(closeSync);
  const seconds = (performance.now() - start) / 1000;
  rmSync(scratch);
  return seconds;
}

async function againstPotree(bench, name, input, { seconds, megabytes }, least) {
  const peer = await bench.potree(input);
  if (!peer) {
    return bench.skip(`${name}, against PotreeConverter`, 'STILLPOINT_POTREE_CONVERTER is not set');
  }
  const speed = { unit: 'x', least, detail: { seconds, peerSeconds: peer.seconds } };
  bench.report(`${name}, speed against PotreeConverter`, peer.seconds / seconds, speed);
  const memory = { unit: 'x', most: 1, detail: { megabytes, peerMegabytes: peer.megabytes } };
  bench.report(`${name}, memory against PotreeConverter`, megabytes / peer.megabytes, memory);
}

async function compare(bench, points, site) {
  const name = `${label(points)} ${site} LAS`;
  const input = bench.scan(points, { site });
  const { seconds, megabytes, output } = await medianRun(3, () => bench.build(input));
  const stored = statSync(output).size;
  bench.flush();
  const floor = floorSeconds(input, stored, bench.path('floor'));
  bench.report(`${name}, time against the floor`, seconds / floor, {
    unit: 'x',
    detail: { seconds, floor },
  });
  bench.report(`${name}, stored size`, (100 * stored) / statSync(input).size, {
    unit: '%',
    most: 60,
    detail: { bytesAPoint: stored / points },
  });
  await againstPotree(bench, name, input, { seconds, megabytes }, 10);

  const info = await medianRun(3, () => timeCommand('info', input));
  bench.report(`${name}, time of info against build`, info.seconds / seconds, {
    unit: 'x',
    most: 0.4,
    detail: { infoSeconds: info.seconds },
  });

  const compressed = bench.scan(points, { site, format: 'laz' });
  const fromLaz = await medianRun(3, () => bench.build(compressed));
  await againstPotree(bench, `${label(points)} ${site} LAZ`, compressed, fromLaz, 5);
}

/** By Amdahl's law. It counts as serial whatever the threads of the system and of V8 take from ours. */
async function serialShare(bench, points) {
  const threads = availableParallelism();
  if (threads < 2) return;
  const timeWith = async (count) =>
    (await medianRun(3, () => bench.build(bench.scan(points), '--threads', String(count)))).seconds;
  const [one, all] = [await timeWith(1), await timeWith(threads)];
  const share = (threads * (all / one) - 1) / (threads - 1);
  bench.report(`${label(points)} LAS, serial share of the build`, 100 * share, {
    unit: '%',
    detail: { one, all, threads },
  });
}

export default async function (bench) {
  const { medium } = bench.sizes;
  await compare(bench, medium, 'terrestrial');
  await compare(bench, medium, 'aerial');
  await serialShare(bench, medium);
}
