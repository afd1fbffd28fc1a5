/** A job's points with their new classes, in their order, as what an export reads. */
import { shapeOf } from '../../../building/tree-input.ts';
import type { ScanPlan } from '../../../formats/scan-format.ts';
import { EVERYWHERE } from '../../../points/region.ts';
import { sharing } from '../../../reading/part-job.ts';
import type { ExportInput } from '../../export/node/api.ts';
import { addCounts, classingOf, NO_COUNT } from '../classing.ts';
import type { GroundSettings } from '../classing.ts';
import type { GroundModel } from '../model/cells.ts';
import { forEachPart } from '../point-source.ts';
import type { TerrainJob } from '../point-source.ts';
import type { GroundCount } from '../worker/classify-points.ts';

/** `count` is that of the last reading, as a writer may read more than once. */
export function classifiedInput(
  job: TerrainJob,
  model: GroundModel,
  settings: GroundSettings,
): { input: ExportInput; count(): GroundCount } {
  const { pool, members } = job;
  const classings = members.map((own) =>
    classingOf(
      model,
      'schema' in own ? own : shapeOf(own.ref.info.schema, own.ref.info.bounds),
      settings,
    ),
  );
  let count = NO_COUNT;
  const input: ExportInput = {
    sources: members.map((member, index) => ({
      name: 'schema' in member ? member.source.name : member.name,
      schema: classings[index].shape.schema,
    })),
    crs: job.coordinates.crs,
    altered: false,
    read({ run, collect, onProgress }) {
      count = NO_COUNT;
      return forEachPart(job, {
        async run(part, options, member) {
          const classing = classings[member];
          const task = sharing(options, 'classing');
          const { rows, ...own } = await pool.run(
            'terrain.classifyPart',
            { ...part, classing },
            task,
          );
          count = addCounts(count, own);
          // Given rows, an export takes only their shape from the plan.
          const given = { plan: classing.shape as ScanPlan, range: 0, region: EVERYWHERE, rows };
          const { signal } = job;
          return run(
            given,
            { rank: 'build', signal, shared: ['plan'], transfer: [rows.buffer] },
            member,
          );
        },
        collect,
        onProgress,
      });
    },
  };
  return { input, count: () => count };
}
