/** The global search, on a sample of each scan. */
import type { TaskContext } from '../../../../scheduler/messages.ts';
import { identity, transformPoint } from '../../../base/matrices.ts';
import type { Matrix } from '../../../base/matrices.ts';
import { distance } from '../../../base/vectors.ts';
import { withKernel } from '../../../points/worker/kernel.ts';
import type { Kernel } from '../../../points/worker/kernel.ts';
import type { Alignment, Anchor, Ball } from '../model/alignment.ts';
import { anchorsOf, assess, residualOf } from './assess.ts';
import type { Assessment } from './assess.ts';
import { hypothesesOf } from './hypotheses.ts';
import { refine } from './icp.ts';
import type { IcpSettings } from './icp.ts';
import { Surface } from './surface.ts';
import type { Level } from './surface.ts';
import { evenIndices, voxelCentroids, voxelSizeFor } from './voxels.ts';

/** The x, y, z triples of each scan. Neither is empty. */
export interface Samples {
  moving: Float64Array;
  fixed: Float64Array;
  /** The fixed side was sampled from the faces of a model. */
  isModel?: boolean;
}

export interface Found {
  readonly alignment: Omit<Alignment, 'warnings'>;
  /** Another motion, far from this one, fits about as well. */
  readonly ambiguous: boolean;
  /** Much of the surface that the scans have near each other does not coincide. */
  readonly doubtful: boolean;
  /** Parts of the overlap in which to refine it, in the fixed scan's coordinates. */
  readonly patches: Ball[];
  readonly anchors: Anchor[];
}

/** The smaller scan fills about this many voxels, unless the larger would then fill too many. */
const VOXELS = { smaller: 4000, larger: 40_000, least: 60 };
/** Voxel sizes to search with, as factors, until one gives a fit that leaves no doubt. */
const SEARCH_SCALES = [1, 0.6, 1.7];
const HYPOTHESES = 20;
const FINALISTS = 4;
/** Each level's voxels are this many times smaller than the last's. */
const LEVEL_STEP = 4;
const ICP = {
  coarse: { points: 800, iterations: 10, slack: [0.7, 0.15] },
  middle: { points: 4000, iterations: 14, slack: [1, 0.08] },
  beforePatches: { points: 4000, iterations: 8, slack: [1.5, 0.1] },
  fine: { points: 30_000, iterations: 12, slack: [1.5, 0.1] },
} satisfies Record<string, IcpSettings>;
/** A fit is credible if it reaches all figures of one of these. A narrow overlap must agree better, or be tighter. */
const CREDIBLE = [
  { agreement: 0.55, overlap: 0.2, tightness: 0 },
  { agreement: 0.65, overlap: 0.07, tightness: 0 },
  { agreement: 0.5, overlap: 0.07, tightness: 0.85 },
];
/** Unrelated scans of bare ground agree fairly well, so a fit with a free direction needs more. */
const LEAST_AGREEMENT_IF_FREE = 0.8;
const SMALL_OVERLAP = 0.05;
const LEAST_SUPPORT = 50;
/** A credible fit with less than this is reported as doubtful. */
const SOUND_AGREEMENT = 0.65;
/** With this much, the search tries no further voxel size. */
const CERTAIN = { agreement: 0.75, tightness: 0.8 };
/** Fits whose scores are within this factor are equally good. */
const TIE = 0.9;
const MOST_LINE_SHARE = 0.15;
const PATCHES = 64;
const ANCHORS = 300;
const PATCH_RADIUS_VOXELS = 30;

const levelOf = (
  kernel: Kernel,
  { moving, fixed, isModel }: Samples,
  voxelSize: number,
): Level => ({
  moving: new Surface(kernel, voxelCentroids(moving, voxelSize)),
  fixed: new Surface(kernel, voxelCentroids(fixed, voxelSize)),
  voxelSize,
  isModel,
});

/** Agreement and tightness count for much more than overlap, as a wrong fit of a room often overlaps more. */
const scoreOf = ({ agreement, tightness, overlaps, free }: Assessment): number =>
  (agreement * tightness ** 2) ** 4 *
  Math.sqrt(Math.max(...overlaps)) *
  (free.length > 0 ? 0.5 : 1);

const byScore = (a: Assessment, b: Assessment): number => scoreOf(b) - scoreOf(a);

const isCredible = ({ agreement, tightness, overlaps, support, free }: Assessment): boolean =>
  CREDIBLE.some(
    (least) =>
      agreement >= least.agreement &&
      tightness >= least.tightness &&
      Math.max(...overlaps) >= least.overlap,
  ) &&
  (free.length === 0 || agreement >= LEAST_AGREEMENT_IF_FREE) &&
  support >= LEAST_SUPPORT;

const isCertain = (fit: Assessment): boolean =>
  isCredible(fit) && fit.agreement >= CERTAIN.agreement && fit.tightness >= CERTAIN.tightness;

/**
 * Any two planes fit each other, and a small scan fits some place of a large one by chance. So such
 * fits count only for scans that already lay together.
 */
const isTelling = (fit: Assessment): boolean =>
  Math.min(...fit.overlaps) < SMALL_OVERLAP
    ? fit.free.length === 0 && isCertain(fit)
    : fit.free.length <= 1;

/** About the furthest that two motions put a point of the moving scan apart. */
function gapBetween({ moving }: Level, a: Matrix, b: Matrix): number {
  const points = Array.from(evenIndices(moving.count, 16), (index) => moving.pointAt(index));
  return Math.max(...points.map((own) => distance(transformPoint(a, own), transformPoint(b, own))));
}

/** Lets the worker receive a cancellation. */
async function checkpoint({ signal }: TaskContext): Promise<void> {
  await new Promise((resolve) => setTimeout(resolve));
  signal.throwIfAborted();
}

/** The most promising different motions at one voxel size. */
async function finalistsOf(kernel: Kernel, coarse: Level, context: TaskContext): Promise<Matrix[]> {
  const fits: Assessment[] = [];
  for (const start of hypothesesOf(kernel, coarse, HYPOTHESES)) {
    await checkpoint(context);
    fits.push(assess(coarse, refine(coarse, start, ICP.coarse), 2 * ICP.coarse.points));
  }
  // Few neighbourhoods are flat at this size, so the best supported motion goes on whatever its score.
  const finalists: Matrix[] = [];
  for (const { matrix } of [...fits.slice(0, 1), ...fits.sort(byScore)]) {
    const isNew = finalists.every((other) => gapBetween(coarse, matrix, other) > coarse.voxelSize);
    if (isNew && finalists.length < FINALISTS) finalists.push(matrix);
  }
  return finalists;
}

/** The place of the scan as it lies. Where the search finds none better, it should stay there. */
function fitInPlace(coarse: Level, middle: Level, place = identity()): Assessment {
  const fits = [place, refine(coarse, place, ICP.coarse)].map((start) =>
    assess(middle, refine(middle, start, ICP.middle), ICP.middle.points),
  );
  return scoreOf(fits[0]) >= TIE * scoreOf(fits[1]) ? fits[0] : fits[1];
}

function patchesOf(level: Level, matrix: Matrix, radius: number): Ball[] {
  const { moving, fixed, voxelSize } = level;
  const { other } = moving.match(
    evenIndices(moving.count, ICP.middle.points),
    matrix,
    fixed,
    2 * voxelSize,
  );
  const shared = other.filter((index) => index >= 0);
  return Array.from(evenIndices(shared.length, PATCHES), (at) => ({
    centre: fixed.pointAt(shared[at]),
    radius,
  }));
}

/** A scanner's lines can be further apart than its points, and small voxels then show no planes. */
function finestLevelOf(kernel: Kernel, samples: Samples, leastVoxelSize: number): Level {
  for (let factor = 1; ; factor *= 2) {
    const level = levelOf(kernel, samples, factor * leastVoxelSize);
    const probes = evenIndices(level.fixed.count, 500);
    level.fixed.fitPlanes(probes);
    const lines = probes.filter((index) => level.fixed.roughness[index] === 1);
    if (lines.length < MOST_LINE_SHARE * probes.length || factor >= LEVEL_STEP) return level;
  }
}

function fitFinely(
  level: Level,
  start: Matrix,
  settings: IcpSettings = ICP.fine,
): Pick<Alignment, 'matrix' | 'rms'> {
  const matrix = refine(level, start, settings);
  return { matrix, rms: residualOf(level, matrix, settings.points) };
}

/**
 * Undefined if no fit is credible. `points` is how many the sparser scan has in all. With `start`,
 * it only refines that motion. `refinesLater` says that `refineInPatches` will follow.
 */
export function search(
  input: Samples & { points: number; start?: Matrix; refinesLater?: boolean },
  context: TaskContext,
): Promise<Found | undefined> {
  const sizes = [input.moving, input.fixed].map((own) => voxelSizeFor(own, VOXELS.smaller));
  const size = Math.max(
    Math.min(...sizes),
    Math.max(...sizes) * Math.sqrt(VOXELS.smaller / VOXELS.larger),
  );
  return withKernel(async (kernel) => {
    // The smaller scan would vanish in the voxels of the larger, or all its points coincide.
    if (!(VOXELS.smaller * (Math.min(...sizes) / size) ** 2 >= VOXELS.least)) return undefined;
    const middle = levelOf(kernel, input, size / LEVEL_STEP);
    const fits: Assessment[] = [];
    for (const [round, scale] of SEARCH_SCALES.entries()) {
      const coarse = levelOf(kernel, input, scale * size);
      if (round === 0) fits.push(fitInPlace(coarse, middle, input.start));
      if (input.start) break;
      for (const start of await finalistsOf(kernel, coarse, context)) {
        await checkpoint(context);
        fits.push(assess(middle, refine(middle, start, ICP.middle), ICP.middle.points));
      }
      context.progress((round + 1) / (SEARCH_SCALES.length + 1));
      if (fits.some(isCertain)) break;
    }
    const [inPlace] = fits;
    const credible = fits
      .filter((fit) => isCredible(fit) && (fit === inPlace || isTelling(fit)))
      .sort(byScore);
    if (credible.length === 0) return undefined;
    // Along a free direction, sliding the scans over each other always raises the score.
    const staysPut =
      credible.includes(inPlace) &&
      (credible[0].free.length > 0 || scoreOf(inPlace) >= TIE * scoreOf(credible[0]));
    const best = staysPut ? inPlace : credible[0];
    const isRival = (fit: Assessment): boolean =>
      scoreOf(fit) >= TIE * scoreOf(best) && gapBetween(middle, fit.matrix, best.matrix) > 2 * size;

    await checkpoint(context);
    const finest = finestLevelOf(kernel, input, size / LEVEL_STEP ** 2);
    const fit = fitFinely(finest, best.matrix, input.refinesLater ? ICP.beforePatches : ICP.fine);
    const spacing = size * Math.sqrt(VOXELS.smaller / input.points);
    return {
      alignment: { ...fit, overlap: best.overlaps[0], free: best.free },
      ambiguous: best.free.length === 0 && credible.some(isRival),
      doubtful: best.agreement < SOUND_AGREEMENT,
      anchors: anchorsOf(middle, fit.matrix, ICP.middle.points, ANCHORS),
      patches: patchesOf(
        middle,
        fit.matrix,
        Math.max(PATCH_RADIUS_VOXELS * spacing, size / LEVEL_STEP),
      ),
    };
  });
}

/** Refines a motion on the points in patches of the given radius. */
export const refineInPatches = (
  input: Samples & { matrix: Matrix; radius: number },
): Promise<Pick<Alignment, 'matrix' | 'rms'>> =>
  withKernel((kernel) =>
    fitFinely(finestLevelOf(kernel, input, input.radius / PATCH_RADIUS_VOXELS), input.matrix),
  );
