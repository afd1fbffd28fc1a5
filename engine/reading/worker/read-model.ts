/** Reads a mesh or a building model for a job that measures to its faces. */
import type { TaskContext } from '../../../scheduler/messages.ts';
import type { ScanLocation } from '../../crs/georeference.ts';
import { readMesh, readMeshSource } from '../../formats/mesh/read-mesh.ts';
import type { ScanStatement } from '../../formats/statement.ts';
import type { SourceRef } from '../../io/byte-source.ts';
import type { FileSet } from '../../io/file-set.ts';
import type { PlacedModel } from '../placed-model.ts';
import { placed } from './region-points.ts';
import type { Placement } from './region-points.ts';

export interface ModelInput {
  name: string;
  from: { files: FileSet } | { source: SourceRef };
  statement: ScanStatement;
  placement: Placement;
}

export interface ReadModel {
  readonly model: PlacedModel;
  /** Before the placement. */
  readonly location: ScanLocation;
  readonly warnings: readonly string[];
}

export async function readModel(
  { name, from, statement, placement }: ModelInput,
  { signal }: TaskContext,
): Promise<ReadModel> {
  const mesh = await ('files' in from
    ? readMesh(from.files, statement, signal)
    : readMeshSource(from.source, statement, signal));
  const { indices, elementOfTriangle, crs, metresPerUnit, bounds, warnings } = mesh;
  const positions = await placed(mesh.positions, placement);
  const elements = mesh.elements.map(({ name, type, storey, globalId }) => ({
    name,
    type,
    storey,
    globalId,
  }));
  return {
    model: { name, positions, indices, elementOfTriangle, elements },
    location: { crs, metresPerUnit, focus: bounds },
    warnings,
  };
}
