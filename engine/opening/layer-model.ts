import { when } from '../base/emitter.ts';
import { statementOf } from '../formats/statement.ts';
import type { PlacedModel } from '../reading/placed-model.ts';
import type { Dataset } from '../scene/dataset.ts';
import type { Scene } from '../scene/scene.ts';
import { FileLayer } from './file-layer.ts';

const MODEL_TYPES = ['mesh', 'ifc'];

/** The faces of a mesh or a building model where it stands; undefined for any other layer. */
export async function modelOfLayer(
  scene: Scene,
  layer: Dataset,
  signal: AbortSignal,
): Promise<PlacedModel | undefined> {
  if (!(layer instanceof FileLayer && MODEL_TYPES.includes(layer.type))) return undefined;
  await when(() => layer.state !== 'reading', [scene.changed], signal);
  const { name, files, origin, facts } = layer;
  if (layer.state === 'failed' || !files) throw layer.error;
  const placement = { reprojection: facts.reprojection, transform: facts.transform };
  const input = { name, from: { files }, statement: statementOf(origin), placement };
  return (await scene.pool.run('open.readModel', input, { rank: 'build', signal })).model;
}
