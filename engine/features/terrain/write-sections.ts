/** Cuts trees along planes, and streams the points and the traced lines into a DXF file. */
import type { TaskPool } from '../../../scheduler/task-pool.ts';
import type { Vec3 } from '../../base/box.ts';
import { ScanError } from '../../base/scan-error.ts';
import { addLeftOut, describeLeftOut } from '../../formats/unmeasured.ts';
import type { LeftOut } from '../../formats/unmeasured.ts';
import { DXF_END, dxfStart } from '../../formats/writing/dxf.ts';
import { AppendedFile } from '../../io/appended-file.ts';
import type { FileOutput } from '../../io/appended-file.ts';
import { EVERYWHERE } from '../../points/region.ts';
import type { Region } from '../../points/region.ts';
import { inOrder, queryRegion } from '../../reading/region-query.ts';
import type { QueryTree } from '../../reading/region-query.ts';
import { regionOfCut } from './model/cut.ts';
import type { Cut } from './model/cut.ts';
import { LAYER_COLOURS } from './model/section-layers.ts';
import type { DrawnCut } from './worker/section-tasks.ts';

/** What a drawing of sections holds. */
export interface SectionResult {
  /** Those that have points. */
  readonly sections: number;
  readonly points: number;
  readonly lines: number;
}

export interface SectionJob {
  readonly pool: TaskPool;
  /** For messages. */
  readonly name: string;
  readonly trees: readonly (QueryTree & { readonly includeUnmeasured?: boolean })[];
  readonly unitCode: number;
  /** Where a layout shows the points, and what clips leave of them there. */
  readonly shown?: { readonly offset: Vec3; readonly region: Region };
  readonly signal?: AbortSignal;
  readonly onProgress: (fraction: number) => void;
  readonly onWarning: (message: string) => void;
}

/** Records beyond this are joined, so that memory follows the drawing and not the slice. */
const HOLD_BYTES = 32 << 20;

async function drawCut(
  { pool, trees, shown = { offset: [0, 0, 0], region: EVERYWHERE }, signal }: SectionJob,
  cut: Cut,
  onProgress?: (fraction: number) => void,
): Promise<DrawnCut & { leftOut?: LeftOut }> {
  const region: Region = { kind: 'all', regions: [regionOfCut(cut, shown.offset), shown.region] };
  const options = { rank: 'build', signal } as const;
  let parts: Float64Array[] = [];
  let heldBytes = 0;
  let leftOut: LeftOut | undefined;
  await queryRegion(pool, trees, region, {
    run: (input, own, { includeUnmeasured }) =>
      pool.run('terrain.cutNode', { ...input, cut, includeUnmeasured }, own),
    async collect(part) {
      leftOut = addLeftOut(leftOut, part.leftOut);
      parts.push(part.records);
      if ((heldBytes += part.records.byteLength) < HOLD_BYTES) return;
      [parts, heldBytes] = [[await pool.run('terrain.joinParts', { parts, cut }, options)], 0];
    },
    signal,
    onProgress,
  });
  return { ...(await pool.run('terrain.drawCut', { parts, cut }, options)), leftOut };
}

export async function writeSections(
  job: SectionJob,
  cuts: readonly Cut[],
  output: FileOutput,
): Promise<SectionResult> {
  const { pool, name, onProgress, onWarning } = job;
  const file = new AppendedFile(output);
  const result = { sections: 0, points: 0, lines: 0 };
  let leftOut: LeftOut | undefined;
  await file.append(new TextEncoder().encode(dxfStart(LAYER_COLOURS, job.unitCode)));
  await inOrder(
    pool,
    cuts.length,
    (index) => drawCut(job, cuts[index], cuts.length === 1 ? onProgress : undefined),
    async (drawn, index) => {
      await file.append(drawn.bytes);
      result.sections += Number(drawn.points > 0);
      result.points += drawn.points;
      result.lines += drawn.lines;
      leftOut = addLeftOut(leftOut, drawn.leftOut);
      onProgress((index + 1) / cuts.length);
    },
  );
  if (leftOut) onWarning(`${describeLeftOut(leftOut)} left out`);
  if (result.points === 0) {
    const [{ chainage, thickness, plane }] = cuts;
    const where =
      chainage === undefined
        ? `within ${thickness / 2} of the height ${plane.origin[2]}`
        : 'in any section';
    throw new ScanError(name, `no point lies ${where}`, 'empty');
  }
  const empty = cuts.length - result.sections;
  if (empty > 0) onWarning(`no point lies in ${empty} of the ${cuts.length} sections`);
  await file.append(new TextEncoder().encode(DXF_END));
  return result;
}
