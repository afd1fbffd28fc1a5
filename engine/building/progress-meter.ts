import type { Progress } from '../base/progress.ts';
import type { BuildProgress } from './build-tree.ts';

/** Turns a build's counts into a rate and the time left. Create it when the build starts. */
export function progressMeter(now = () => performance.now()): (build: BuildProgress) => Progress {
  const started = now();
  let readingEnded: number | undefined;
  return ({ routedPoints, builtPoints, totalPoints, reading }) => {
    const total = Math.max(totalPoints, routedPoints, 1);
    const readRate = (1000 * routedPoints) / Math.max(1, (readingEnded ?? now()) - started);
    if (!reading) readingEnded ??= now();
    // Until a bucket is finished, building is taken to be as fast as reading.
    const buildRate = builtPoints
      ? (1000 * builtPoints) / Math.max(1, now() - (readingEnded ?? started))
      : readRate;
    const secondsLeft = (total - routedPoints) / readRate + (total - builtPoints) / buildRate;
    return {
      fraction: (routedPoints + builtPoints) / (2 * total),
      pointsPerSecond: buildRate,
      secondsLeft: Number.isFinite(secondsLeft) ? secondsLeft : undefined,
    };
  };
}
