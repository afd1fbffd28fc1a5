import type { Vec3 } from '../formats/box.ts';
import { meaningOf } from '../formats/schema.ts';
import { SHARED_NODE_FIELDS } from '../jobs/node-tasks.ts';
import type { nodeTasks } from '../jobs/node-tasks.ts';
import type { Dataset } from '../scene/dataset.ts';
import { when } from '../scene/emitter.ts';
import { transformPoint } from '../scene/matrices.ts';
import type { Scene } from '../scene/scene.ts';
import { changeBetween } from '../view/sight.ts';
import type { Stage } from './stage.ts';

export interface PickedPoint {
  /** Its true place in the scene, whatever the layout: exactly as stored, unless it was moved. */
  readonly position: Vec3;
  /** As stored in its file, before any reprojection or transform. */
  readonly sourcePosition: Vec3;
  readonly attributes: Record<string, number>;
  readonly dataset: Dataset;
}

const PICK_RADIUS_PIXELS = 5;

/** Finds a point in the G-buffer, and reads its exact values from its block. */
export async function pickPoint(
  scene: Scene,
  stage: Stage,
  [x, y]: readonly [number, number],
  signal: AbortSignal,
): Promise<PickedPoint | null> {
  // A moving frame does not say which block a point is from, and an early one has too few.
  const ready = (): boolean => {
    const { painter, sight } = stage.paneAt(x, y);
    const current = changeBetween(painter?.sight, sight) === 'none';
    return current && Boolean(painter?.accumulation?.hasReached('screen'));
  };
  await when(ready, [stage.framed], signal);

  const pane = stage.paneAt(x, y);
  const probe = pane.painter?.probe(pane.toPixels(x, y), PICK_RADIUS_PIXELS * pane.viewpoint.pixelRatio);
  if (!probe?.node) return null;
  const { dataset, tree, node } = probe.node;
  const input = { ...dataset.derived.treatment, tree: tree.ref, node: tree.hierarchy.record(node) };
  const { positions, attributes } = await scene.pool.client<typeof nodeTasks>()(
    'readPoints',
    { ...input, only: [probe.index] },
    { rank: 'overview', light: true, signal, shared: SHARED_NODE_FIELDS },
  );

  const sourcePosition = [...positions] as Vec3;
  dataset.facts.projector?.forward(positions);
  const values = [...attributes].map(([name, [stored]]) => {
    const attribute = tree.ref.info.schema.attributes.find((own) => own.name === name);
    return [name, attribute ? meaningOf(attribute, stored) : Number(stored)];
  });
  return {
    position: transformPoint(dataset.facts.transform, [...positions] as Vec3),
    sourcePosition,
    attributes: Object.fromEntries(values),
    dataset,
  };
}
