import { failInFile } from '../../base/scan-error.ts';
import { statementOf } from '../../formats/statement.ts';
import { isMeshName } from '../../io/model-references.ts';
import { sourceOf } from '../../io/node/inputs.ts';
import { fileNameOf } from '../../io/siblings.ts';
import type { Job } from '../../reading/node/job.ts';
import type { InputTrees } from './input-trees.ts';

export const isModelInput = (input: string): boolean => isMeshName(fileNameOf(sourceOf(input)));

/** A mesh or a building model as an input with no trees, which `placeInputs` takes beside scans. */
export async function modelOfInput(job: Job, input: string): Promise<InputTrees> {
  const source = sourceOf(input, job.reading);
  const { name } = source;
  const request = { name, from: { source }, statement: statementOf(job.reading), placement: {} };
  const faces = await job
    .step(name, () => job.pool.run('open.readModel', request, { rank: 'build' }))
    .catch(failInFile(name));
  for (const warning of faces.warnings) job.warn(name, warning);
  return { name, refs: [], faces, close: async () => {} };
}
