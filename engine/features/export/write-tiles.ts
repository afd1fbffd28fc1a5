/** Splits the points of any sources into square tiles, with a file for each. The sources are read once. */
import type { TaskPool } from '../../../scheduler/task-pool.ts';
import { ScanError } from '../../base/scan-error.ts';
import { addTallies, NO_POINTS } from '../../formats/writing/tally.ts';
import type { Tally } from '../../formats/writing/writer.ts';
import { sharingOutput } from './input-contract.ts';
import type { ExportInput } from './input-contract.ts';
import type { SpilledBytes } from './model/spilled-bytes.ts';
import type { TileIndex } from './model/tiles.ts';
import type { ExportOutput, ExportResult, ExportSettings } from './output-contract.ts';
import { planExport } from './plan-export.ts';
import type { ExportPlan } from './plan-export.ts';
import { BATCH_BYTES } from './sinks/batcher.ts';
import { FileJob } from './sinks/file-job.ts';
import type { SinkPlan } from './sinks/sink.ts';
import type { SplitPart } from './worker/tasks.ts';

export interface TileSettings extends ExportSettings {
  /** For messages. */
  readonly name: string;
  readonly tileSize: number;
  readonly spillFolder: string;
  /** Opens the file of the tile with that south-western corner for as long as `write` runs. */
  withOutput(
    corner: [number, number],
    write: (output: ExportOutput) => Promise<ExportResult>,
  ): Promise<ExportResult>;
}

interface Tile {
  readonly index: TileIndex;
  tally: Tally;
  readonly pieces: SpilledBytes[];
}

/** More than this is taken for a mistake in the size or in its unit. */
const MOST_TILES = 100_000;
const SPLITTING_SHARE = 0.5;

async function splitIntoTiles(
  pool: TaskPool,
  input: ExportInput,
  { sinks: { encoding }, shapings, warn, onProgress }: ExportPlan,
  { format, name, signal, tileSize, spillFolder: folder }: TileSettings,
): Promise<Tile[]> {
  const tiles = new Map<string, Tile>();
  let parts = 0;
  await input.read<SplitPart>({
    run(part, options, source) {
      const spill = { folder, name: `${parts++}` };
      const request = { ...part, shaping: shapings[source], format, encoding, tileSize, spill };
      return pool.run('export.splitPart', request, sharingOutput(options));
    },
    collect(part) {
      signal?.throwIfAborted();
      part.losses.forEach(warn);
      for (const { index, tally, bytes } of part.tiles) {
        const tile = tiles.get(`${index}`) ?? { index, tally: NO_POINTS, pieces: [] };
        tiles.set(`${index}`, tile);
        tile.tally = addTallies(tile.tally, tally);
        tile.pieces.push(bytes);
      }
      if (tiles.size <= MOST_TILES) return;
      const reason = `a size of ${tileSize} gives more than ${MOST_TILES} tiles; choose a larger one`;
      throw new ScanError(name, reason, 'unsupported');
    },
    onProgress: (fraction) => onProgress(SPLITTING_SHARE * fraction),
  });
  return [...tiles.values()].sort((a, b) => a.index[0] - b.index[0] || a.index[1] - b.index[1]);
}

async function writeTile(job: FileJob, sinks: SinkPlan, { tally, pieces }: Tile): Promise<void> {
  const queue = job.newQueue();
  const sink = await sinks.open(job);
  for (let next = 0; next < pieces.length;) {
    const fragments: SpilledBytes[] = [];
    for (let bytes = 0; next < pieces.length && bytes < BATCH_BYTES; next++) {
      fragments.push(pieces[next]);
      bytes += pieces[next].byteLength;
    }
    await queue.add(job.pool.run('export.loadSpilled', { fragments }, job.taskOptions()), sink.add);
  }
  await queue.done();
  await sink.finish(tally, () => {});
}

/** The result is that of all tiles together. A tile without points has no file. */
export async function writeTiles(
  pool: TaskPool,
  input: ExportInput,
  settings: TileSettings,
): Promise<ExportResult> {
  const { signal, tileSize, spillFolder } = settings;
  const plan = await planExport(pool, input, settings);
  const tiles = await splitIntoTiles(pool, input, plan, settings);
  const total = tiles.reduce((sum, { tally }) => sum + tally.count, 0);
  let [points, bytes] = [0, 0];
  for (const [number, tile] of tiles.entries()) {
    const [x, y] = tile.index.map((index) => Number((index * tileSize).toPrecision(15)));
    const own = await settings.withOutput([x, y], (output) =>
      FileJob.run(
        pool,
        output,
        { signal, spillFolder: `${spillFolder}_${number}` },
        async (job) => {
          await writeTile(job, plan.sinks, tile);
          return { points: tile.tally.count, bytes: job.byteLength, warnings: [] };
        },
      ),
    );
    points += own.points;
    bytes += own.bytes;
    plan.onProgress(1 - (1 - SPLITTING_SHARE) * (1 - points / total));
  }
  return { points, bytes, warnings: [...plan.warnings] };
}
