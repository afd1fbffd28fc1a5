/** Aligning and comparing scans that are ten times as large, in the same memory. */
import { label } from '../bench.js';
import { timeCommand } from '../measure.js';
import { timeChange, twoDates } from './change.js';

const timeAlignment = (bench, points) => timeCommand('align', ...twoDates(bench, points));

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
          seconds: usual.seconds,
          largeSeconds: run.seconds,
        },
      },
    );
  }
}
