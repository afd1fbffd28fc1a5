/** Awkward input must build in about the time of an ordinary scan. */
import { rmSync } from 'node:fs';
import { AWKWARD } from '../sites.js';

export default async function (bench) {
  const points = bench.sizes.medium / 2;
  const ordinary = (await bench.build(bench.scan(points))).seconds / points;
  for (const site of Object.keys(AWKWARD)) {
    const count = site === 'lattice' ? 0.8 * points : points;
    const { seconds, output } = await bench.build(bench.scan(count, { site }));
    const options = { unit: 'x', most: 2, detail: { points: count, seconds } };
    bench.report(`${site}, time a point against a scan's`, seconds / count / ordinary, options);
    rmSync(output);
  }
}
