/** `stillpoint build` on ten times the points. */
import { label } from '../bench.js';
import { medianRun } from '../measure.js';

export default async function (bench) {
  const { medium, large } = bench.sizes;
  const usual = await medianRun(3, () => bench.build(bench.scan(medium)));
  const { seconds, megabytes } = await medianRun(3, () => bench.build(bench.scan(large)));
  const ratio = seconds / large / (usual.seconds / medium);
  bench.report(`time a point, ${label(large)} against ${label(medium)}`, ratio, {
    unit: 'x',
    most: 1.1,
    detail: { seconds, megabytes, usualSeconds: usual.seconds, usualMegabytes: usual.megabytes },
  });
}
