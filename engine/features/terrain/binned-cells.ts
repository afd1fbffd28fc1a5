/** Bins all points of a job into cells, which wait on disk, and divides them into tiles of work. */
import { bytesOfFragments } from '../../building/fragments.ts';
import { addLeftOut } from '../../formats/unmeasured.ts';
import type { LeftOut } from '../../formats/unmeasured.ts';
import { sharing } from '../../reading/part-job.ts';
import { grownRect, joinRects } from './model/cells.ts';
import type { CellBlock, CellRect, CellTile } from './model/cells.ts';
import { forEachPart } from './point-source.ts';
import type { Report, TerrainJob } from './point-source.ts';
import type { BinnedPart, Binning } from './worker/bin-points.ts';

export interface BinnedCells {
  readonly blocks: CellBlock[];
  /** If so, some blocks are missing. */
  readonly isTooSparse: boolean;
  /** The largest value of each member. */
  readonly brightest: number[];
  readonly leftOut?: LeftOut;
}

const HOLD_BYTES = 8 << 20;
export const TILE_CELLS = 768;
/** What a task needs for each cell of its tile and margin. */
const WORKING_BYTES = 64;

/** `label` must differ for each call in a job, as it names the temporary files. */
export async function binCells(
  job: TerrainJob,
  label: string,
  binning: Binning,
  onProgress: Report,
): Promise<BinnedCells> {
  const blocks = new Map<number, CellBlock>();
  const brightest = job.members.map(() => 0);
  let [parts, bytes, isTooSparse] = [0, 0, false];
  let leftOut: LeftOut | undefined;
  await forEachPart<BinnedPart>(job, {
    async run(part, options, member) {
      const file = { folder: job.spillFolder, name: `${label}-${parts++}` };
      const input = { ...part, binning, spill: bytes > HOLD_BYTES ? file : undefined };
      const binned = await job.pool.run('terrain.binPart', input, sharing(options, 'binning'));
      job.onBinned?.(member, part, binned);
      return binned;
    },
    collect(part, member) {
      isTooSparse ||= part.isTooSparse;
      brightest[member] = Math.max(brightest[member], part.brightest);
      leftOut = addLeftOut(leftOut, part.leftOut);
      for (const block of part.blocks) {
        bytes += bytesOfFragments(block.fragments);
        const known = blocks.get(block.key);
        known?.fragments.push(...block.fragments);
        const sum = known && {
          ...known,
          points: known.points + block.points,
          filled: joinRects(known.filled, block.filled),
        };
        blocks.set(block.key, sum ?? block);
      }
    },
    onProgress,
  });
  return { blocks: [...blocks.values()], isTooSparse, brightest, leftOut };
}

/** The tiles that have cells within their margin, by rows from the south. One has its corner at `origin`. */
export function tilesOf(
  { tileCells: side = TILE_CELLS }: TerrainJob,
  blocks: readonly CellBlock[],
  margin: number,
  origin = [0, 0],
): CellTile[] {
  const tiles = new Map<string, CellTile>();
  const cornerOf = (cell: number, axis: number): number =>
    origin[axis] + side * Math.floor((cell - origin[axis]) / side);
  for (const block of blocks) {
    const reach = grownRect(block.filled, margin);
    for (
      let bottom = cornerOf(reach.bottom, 1);
      bottom < reach.bottom + reach.height;
      bottom += side
    ) {
      for (let left = cornerOf(reach.left, 0); left < reach.left + reach.width; left += side) {
        const rect = { left, bottom, width: side, height: side };
        if (!tiles.has(nameOf(rect))) tiles.set(nameOf(rect), { rect, margin, blocks: [] });
        tiles.get(nameOf(rect))!.blocks.push(block);
      }
    }
  }
  return [...tiles.values()].sort(
    (a, b) => a.rect.bottom - b.rect.bottom || a.rect.left - b.rect.left,
  );
}

export const nameOf = ({ left, bottom }: CellRect): string => `${left}_${bottom}`;

export const optionsFor = ({ signal }: TerrainJob, { rect, margin }: CellTile) =>
  ({ rank: 'build', signal, memoryBytes: WORKING_BYTES * (rect.width + 2 * margin) ** 2 }) as const;
