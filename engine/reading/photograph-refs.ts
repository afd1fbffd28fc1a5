/** Photographs together with where their bytes are, as plain data for a worker. */
import type { PhotographInfo } from '../formats/photographs.ts';
import { mappedPose } from '../formats/poses.ts';
import type { ScanPlan } from '../formats/scan-format.ts';
import type { Pose } from '../formats/schema.ts';
import type { SourceRef } from '../io/byte-source.ts';
import type { EditedTree } from '../points/edits/edit-log.ts';
import { movePoints } from '../points/edits/motion.ts';
import { STILL_FORMAT } from '../store/stored-trees.ts';
import type { StoreRef } from '../store/stored-trees.ts';

/** An E57 file, the store of a tree, or a JPEG or PNG that is a file of its own. */
export type ImageContainer = { readonly name: string } & (
  { readonly e57: SourceRef } | { readonly store: StoreRef } | { readonly file: SourceRef }
);

export interface PhotographRef extends PhotographInfo {
  readonly container: ImageContainer;
}

export function photographsOfPlan({ source, photographs = [] }: ScanPlan): PhotographRef[] {
  const container = { name: source.name, e57: source };
  return photographs.map((own) => ({ ...own, container }));
}

/** A tree that was merged into another scan has taken its stations and cameras along. */
export const poseAfterMerging = ({ edited }: Pick<EditedTree, 'edited'>, pose: Pose): Pose =>
  (edited?.before ?? []).reduce(
    (own, step) => (step.kind === 'place' ? mappedPose(own, (at) => movePoints(at, step)) : own),
    pose,
  );

/** The steps of an edited tree must have been prepared. */
export function photographsOfTree(tree: EditedTree): PhotographRef[] {
  if (tree.format !== STILL_FORMAT) return [];
  const container = { name: tree.info.name, store: tree.detail as StoreRef };
  return (tree.info.photographs ?? []).map((own) => ({
    ...own,
    pose: poseAfterMerging(tree, own.pose),
    container,
  }));
}
