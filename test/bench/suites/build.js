/** `stillpoint build` from LAS, against PotreeConverter and against the disk. */
import { closeSync, openSync, readSync, rmSync, statSync, writeSync } from 'node:fs';
import { label } from '../bench.js';
import { medianRun } from '../measure.js';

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

  const peer = await bench.potree(input);
  if (!peer)
    bench.skip(`${name}, against PotreeConverter`, 'STILLPOINT_POTREE_CONVERTER is not set');
  else {
    const speed = { unit: 'x', least: 5, detail: { seconds, peerSeconds: peer.seconds } };
    bench.report(`${name}, speed against PotreeConverter`, peer.seconds / seconds, speed);
    const memory = { unit: 'x', most: 1, detail: { megabytes, peerMegabytes: peer.megabytes } };
    bench.report(`${name}, memory against PotreeConverter`, megabytes / peer.megabytes, memory);
  }
  return seconds / points;
}

export default async function (bench) {
  const { medium, large } = bench.sizes;
  const mediumTime = await compare(bench, medium, 'terrestrial');
  await compare(bench, medium, 'aerial');
  const largeTime = await compare(bench, large, 'terrestrial');
  const what = `time a point, ${label(large)} against ${label(medium)}`;
  bench.report(what, largeTime / mediumTime, { unit: 'x', most: 1.3 });
}
