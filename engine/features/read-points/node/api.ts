/** The points of any input, as batches of typed columns. */
import { tmpdir } from 'node:os';
import { errorInFile } from '../../../base/scan-error.ts';
import { warningsAfterReading } from '../../../building/build-input.ts';
import { treesOfScan } from '../../../building/node/input-trees.ts';
import type { RangeNotes } from '../../../formats/range-notes.ts';
import type { ScanPlan } from '../../../formats/scan-format.ts';
import type { Schema } from '../../../formats/schema.ts';
import type { TreeRef } from '../../../formats/tree-format.ts';
import { inSystemFolder } from '../../../io/node/temporary-folder.ts';
import { regionOfBox } from '../../../points/box-region.ts';
import {
  haveDifferentSystems,
  scansOfInput,
  schemasOf,
} from '../../../reading/node/input-scans.ts';
import type { OpenScan } from '../../../reading/node/input-scans.ts';
import type { Job, JobOptions } from '../../../reading/node/job.ts';
import { bareTree } from '../../../reading/region-query.ts';
import { listOfInputs, startJob } from '../../../workers/node/run-job.ts';
import type { PointBatch, PointQuery } from '../model/point-batch.ts';
import { batchesOfTrees, checkAttributes, checkQuery, readAhead } from '../tree-batches.ts';

export type { PointBatch, PointQuery };

export interface ReadPointsOptions extends PointQuery, JobOptions {}

type Batches = AsyncGenerator<PointBatch, void>;

/** Reads a raw scan from start to end, without building it. */
async function* readRaw(job: Job, name: string, plan: ScanPlan, query: PointQuery): Batches {
  const request = { plan, region: regionOfBox(query.box, [plan.schema]), names: query.attributes };
  const results = readAhead(
    job.pool,
    plan.rangeCount,
    (range, signal) =>
      job.pool.run(
        'readPoints.ofRange',
        { ...request, range },
        { rank: 'build', shared: ['plan'], signal },
      ),
    job.signal,
  );
  const report = job.beginStep(name);
  const allNotes: RangeNotes[] = [];
  let points = 0;
  for await (const { batch, read, notes } of results) {
    points += read;
    report(allNotes.push(notes) / plan.rangeCount);
    if (batch.count > 0) yield batch;
  }
  for (const warning of warningsAfterReading(plan, points, allNotes)) job.warn(name, warning);
}

function readTrees(job: Job, name: string, refs: readonly TreeRef[], query: PointQuery): Batches {
  const trees = refs.map((ref) => ({ ...bareTree(job.pool, ref), name }));
  return batchesOfTrees(job.pool, trees, query, job.signal, job.beginStep(name));
}

/** A raw scan has no levels of detail, so it is built in the system's temporary folder first. */
function buildAndRead(job: Job, scan: OpenScan, query: PointQuery): Batches {
  const name = `${scan.name} (building it in ${tmpdir()})`;
  return inSystemFolder(name, job.signal, async function* (folder) {
    yield* readTrees(job, scan.name, await treesOfScan(job, scan, folder), query);
  });
}

async function* readScan(job: Job, scan: OpenScan, query: PointQuery): Batches {
  const { plan, trees } = scan.inspection;
  if (plan && query.spacing) return yield* buildAndRead(job, scan, query);
  yield* plan ? readRaw(job, scan.name, plan, query) : readTrees(job, scan.name, trees, query);
  await scan.close();
}

/** The points of a file, a URL or a folder, in their own coordinates. */
export async function* readPoints(
  input: string,
  options: ReadPointsOptions = {},
): AsyncGenerator<PointBatch, void> {
  listOfInputs([input]);
  checkQuery(options);
  const job = startJob(options);
  try {
    const schemas: Schema[] = [];
    let isMixed = false;
    for await (const scan of scansOfInput(job, input)) {
      checkAttributes(scan.name, schemasOf(scan), options);
      schemas.push(...schemasOf(scan));
      if (!isMixed && (isMixed = haveDifferentSystems(schemas))) {
        job.warn(
          input,
          'its scans state different coordinate systems, and each keeps its own coordinates',
        );
      }
      yield* readScan(job, scan, options);
    }
    job.signal.throwIfAborted();
  } catch (error) {
    job.signal.throwIfAborted();
    throw errorInFile(input, error);
  } finally {
    job.end();
  }
}
