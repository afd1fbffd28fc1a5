/** Aligning and comparing scans that are ten times as large, in the same memory. */
import { label } from '../bench.js';
import { timeAlignment } from './align.js';
import { timeChange } from './change.js';

export default async function (bench) {
  const { medium, large } = bench.sizes;
  for (const [name, time] of Object.entries({ alignment: timeAlignment, M3C2: timeChange })) {
    const [usual, run] = [await time(bench, medium), await time(bench, large)];
    bench.report(
      `${name}, memory at ${label(large)} against ${label(medium)}`,
      run.megabytes / usual.megabytes,
      {
        unit: 'x',
        most: 1.5,
        detail: {
          megabytes: usual.megabytes,
          largeMegabytes: run.megabytes,
          largeSeconds: run.seconds,
        },
      },
    );
  }
}
