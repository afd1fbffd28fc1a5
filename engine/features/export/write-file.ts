/** Streams the points of any sources into one file, in bounded memory. */
import type { TaskPool } from '../../../scheduler/task-pool.ts';
import { addTallies, NO_POINTS } from '../../formats/writing/tally.ts';
import { sharingOutput } from './input-contract.ts';
import type { ExportInput } from './input-contract.ts';
import type { ExportOutput, ExportResult, ExportSettings } from './output-contract.ts';
import { planExport } from './plan-export.ts';
import { FileJob } from './sinks/file-job.ts';
import type { JobSettings } from './sinks/file-job.ts';
import type { EncodedPart } from './worker/tasks.ts';

export type { ExportInput, ExportOutput, ExportResult, ExportSettings };

/** `read` is the number of points looked at, in the file or not. */
export async function writeFile(
  pool: TaskPool,
  input: ExportInput,
  output: ExportOutput,
  settings: ExportSettings & JobSettings,
): Promise<ExportResult & { read: number }> {
  const { format, signal } = settings;
  const { sinks, shapings, warnings, warn, onProgress } = await planExport(pool, input, settings);
  const { encoding, finishShare } = sinks;
  return FileJob.run(pool, output, settings, async (job) => {
    const sink = await sinks.open(job);
    let [tally, read] = [NO_POINTS, 0];
    await input.read<EncodedPart>({
      run: (part, options, source) =>
        pool.run(
          'export.encodePart',
          { ...part, shaping: shapings[source], format, encoding },
          sharingOutput(options),
        ),
      collect(part) {
        signal?.throwIfAborted();
        tally = addTallies(tally, part);
        read += part.read;
        part.losses.forEach(warn);
        return sink.add(part.bytes);
      },
      onProgress: (fraction) => onProgress((1 - finishShare) * fraction),
    });
    await sink.finish(tally, (fraction) => onProgress(1 - finishShare * (1 - fraction)));
    return { points: tally.count, bytes: job.byteLength, warnings: [...warnings], read };
  });
}
