/** Brings one dataset's points into another by reference, copying them only if it must. */
import { invert, multiply } from '../../base/matrices.ts';
import type { Core } from '../../core.ts';
import { withStep } from '../../points/edits/edit-log.ts';
import type { EditLog, MergeStep } from '../../points/edits/edit-log.ts';
import { noteMergedTrees, treesUnder } from '../../points/edits/edited-trees.ts';
import type { Motion } from '../../points/edits/motion.ts';
import type { SceneDataset } from '../../scene/scene-dataset.ts';
import { originOfTrees } from '../../scene/tree-origin.ts';
import { deleteEntry, holdEntry } from '../../store/cleanup.ts';
import type { EditJobOptions } from './editing.ts';
import type { Editor } from './editor.ts';
import { rebuild } from './rebuild.ts';

function motionBetween(source: SceneDataset, host: SceneDataset): Motion | undefined {
  const [from, to] = [source.facts, host.facts];
  const [here, there] = [from, to].map((own) => JSON.stringify([own.reprojection, own.transform]));
  if (here === there) return undefined;
  const matrix = multiply(invert(to.transform), from.transform);
  return { from: from.reprojection, matrix, to: to.reprojection };
}

/** The step that puts what `edits` leave of `source` into a dataset placed as `host` is. */
export async function mergeStepOf(
  core: Core,
  { source, edits, host }: { source: SceneDataset; edits: EditLog; host: SceneDataset },
  options: EditJobOptions,
): Promise<MergeStep> {
  let own = source.ownTrees;
  let { steps } = edits;
  let origin = originOfTrees(own, source.facts.source);
  const copied = !origin && core.builder.useCache;
  if (copied) {
    own = (await rebuild(core, source, edits, options)).trees;
    steps = [];
    origin = originOfTrees(own);
  }
  // A redo may need these segments when no stored log names them.
  if (origin?.cacheId) void holdEntry(origin.cacheId, core.signal);
  if (copied && origin?.cacheId) await deleteEntry(origin.cacheId);
  const motion = motionBetween(source, host);
  const step = { kind: 'merge', name: source.name, origin: origin ?? {}, steps, motion } as const;
  noteMergedTrees(step, treesUnder(step, own));
  return step;
}

export async function mergeInto(
  editor: Editor,
  host: SceneDataset,
  source: SceneDataset,
  options: EditJobOptions,
): Promise<void> {
  if (editor.twinsOf(host).includes(source)) {
    throw new TypeError('A dataset cannot be merged into itself.');
  }
  const { edits, visible } = source.facts;
  const step = await mergeStepOf(editor.core, { source, edits, host }, options);
  options.signal?.throwIfAborted();
  host.signal.throwIfAborted();
  const effect = {
    redo: () => editor.current(source).update({ visible: false }),
    undo: () => editor.current(source).update({ visible }),
  };
  effect.redo();
  const logs = new Map([[host, withStep(host.facts.edits, step)]]);
  editor.commit(`Merge in ${source.name}`, logs, effect);
}
