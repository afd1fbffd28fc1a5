/** Aligns many scans: pair by pair until all are joined, then every other overlap, then all together. */
import type { TaskPool } from '../../../scheduler/task-pool.ts';
import { intersection, isEmpty } from '../../base/box.ts';
import { identity, invert, multiply, transformBox } from '../../base/matrices.ts';
import type { Matrix } from '../../base/matrices.ts';
import { ScanError } from '../../base/scan-error.ts';
import { fitTrees, focusOf, NoFitError } from './align-trees.ts';
import type { Alignment, JointAlignment } from './model/alignment.ts';
import type { ScanTrees } from './sample-trees.ts';
import type { Constraint } from './worker/pose-graph.ts';

interface Link extends Constraint {
  readonly alignment: Alignment;
}

/** The share of the time that joining the scans takes, roughly. */
const JOINING = 0.7;
/** After a fit with a warning, so many more partners are tried for a sounder one. */
const SECOND_OPINIONS = 2;

/** The first scan stays where it is. Rejects with a `ScanError` if no other fits it. */
export async function alignStations(
  pool: TaskPool,
  scans: readonly ScanTrees[],
  {
    signal,
    onProgress,
    refine,
  }: { signal?: AbortSignal; onProgress?(fraction: number): void; refine?: boolean } = {},
): Promise<JointAlignment> {
  async function linkOf(moving: number, fixed: number, start?: Matrix): Promise<Link | undefined> {
    try {
      const job = { moving: scans[moving], fixed: scans[fixed], start, signal };
      const { alignment, anchors } = await fitTrees(pool, job);
      return { moving, fixed, matrix: alignment.matrix, anchors, alignment };
    } catch (error) {
      if (error instanceof NoFitError) return undefined;
      throw error;
    }
  }

  const poses = new Map([[0, identity()]]);
  const links: Link[] = [];
  const tried = scans.map(() => new Set<number>());
  /** Stations are mostly listed as they were walked, so neighbours in the list are tried first. */
  async function join(scan: number): Promise<void> {
    const partners = [...poses.keys()].filter((other) => !tried[scan].has(other));
    const found: Link[] = [];
    let opinions = 0;
    for (const other of partners.sort((a, b) => Math.abs(a - scan) - Math.abs(b - scan))) {
      tried[scan].add(other);
      const link = await linkOf(scan, other, refine ? identity() : undefined);
      if (link) found.push(link);
      if (link?.alignment.warnings.length === 0) break;
      if (found.length > 0 && opinions++ === SECOND_OPINIONS) break;
    }
    const [best] = found.sort((a, b) => a.alignment.warnings.length - b.alignment.warnings.length);
    if (!best) return;
    links.push(best);
    poses.set(scan, multiply(poses.get(best.fixed)!, best.matrix));
    onProgress?.((JOINING * poses.size) / scans.length);
  }
  for (let joined = 0; joined < poses.size;) {
    joined = poses.size;
    for (const scan of scans.keys()) if (!poses.has(scan)) await join(scan);
  }
  if (links.length === 0) {
    const reason =
      'no credible fit of any other scan to it was found; put first a scan that shares about 40% with another';
    throw new ScanError(scans[0].name, reason, 'unsupported');
  }

  const placed = [...poses].map(([scan, pose]) => ({
    scan,
    pose,
    box: transformBox(pose, focusOf(scans[scan])),
  }));
  const overlapping = placed.flatMap((moving, at) =>
    placed
      .slice(0, at)
      .filter((fixed) => !isEmpty(intersection(moving.box, fixed.box)))
      .filter(
        (fixed) => !links.some((link) => link.moving === moving.scan && link.fixed === fixed.scan),
      )
      .map((fixed) => ({ moving, fixed })),
  );
  for (const [at, { moving, fixed }] of overlapping.entries()) {
    const link = await linkOf(moving.scan, fixed.scan, multiply(invert(fixed.pose), moving.pose));
    if (link) links.push(link);
    onProgress?.(JOINING + ((1 - JOINING) * at) / overlapping.length);
  }

  const input = {
    poses: scans.map((_, scan) => poses.get(scan) ?? identity()),
    constraints: links,
  };
  const adjusted = await pool.run('align.adjustPoses', input, { rank: 'build', signal });
  onProgress?.(1);
  return {
    matrices: adjusted.poses.map((pose, scan) => (poses.has(scan) ? pose : null)),
    links: links.map(({ moving, fixed, alignment: { rms, overlap, warnings } }, at) => ({
      ...{ moving, fixed, rms, overlap, warnings },
      misclosureBefore: adjusted.before[at],
      misclosure: adjusted.after[at],
    })),
  };
}
