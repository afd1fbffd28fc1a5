import type { TaskContext } from '../../../../scheduler/messages.ts';
import { centreOf } from '../../../base/box.ts';
import { projectorOf } from '../../../crs/reprojection.ts';
import type { Reprojection } from '../../../crs/reprojection.ts';
import { matrixOfMap, transformedNormals } from '../../../formats/mesh/geometry.ts';
import { readMesh } from '../../../formats/mesh/read-mesh.ts';
import { buffersOf } from '../../../formats/mesh/spec/mesh.ts';
import type { Mesh } from '../../../formats/mesh/spec/mesh.ts';
import type { ScanStatement } from '../../../formats/statement.ts';
import type { FileSet } from '../../../io/file-set.ts';
import { buffersOfChunks } from '../model/chunk.ts';
import type { Chunk, Level } from '../model/chunk.ts';
import { draftOf } from './draft.ts';
import type { ChunkShape } from './simplify.ts';
import { chunksOf } from './split.ts';
import type { MeshToSplit } from './split.ts';

/** After this many chunks a worker reports its progress, and learns whether it was cancelled. */
const PAUSE_CHUNKS = 16;

export const tasks = {
  async read(
    { files, statement }: { files: FileSet; statement: ScanStatement },
    { signal, progress, transfer }: TaskContext,
  ): Promise<Mesh> {
    const mesh = await readMesh(files, statement, signal, progress);
    transfer(...buffersOf(mesh));
    return mesh;
  },

  async reproject(
    { mesh, reprojection }: { mesh: MeshToSplit; reprojection: Reprojection },
    { transfer }: TaskContext,
  ): Promise<MeshToSplit> {
    const { forward, box } = await projectorOf(reprojection);
    const centre = centreOf(mesh.bounds);
    const step = 1e-3 * Math.hypot(...centre.map((middle, axis) => middle - mesh.bounds.min[axis]));
    const turn = matrixOfMap((vector) => {
      const ends = Float64Array.from([
        ...centre,
        ...centre.map((own, axis) => own + step * vector[axis]),
      ]);
      forward(ends);
      return [0, 1, 2].map((axis) => (ends[3 + axis] - ends[axis]) / step);
    });
    forward(mesh.positions);
    const normals = mesh.normals && transformedNormals(mesh.normals, turn, 4);
    const moved = { ...mesh, normals, bounds: box(mesh.bounds) };
    transfer(...buffersOf(moved));
    return moved;
  },

  /** Hands the mesh back, for `split`. */
  draft({ mesh }: { mesh: MeshToSplit }, { transfer }: TaskContext): [MeshToSplit, Chunk[]] {
    const chunks = [...chunksOf(draftOf(mesh))];
    transfer(...buffersOf(mesh), ...buffersOfChunks(chunks));
    return [mesh, chunks];
  },

  async split(
    { mesh }: { mesh: MeshToSplit },
    { signal, progress, transfer }: TaskContext,
  ): Promise<Chunk[]> {
    const chunks: Chunk[] = [];
    let corners = 0;
    for (const chunk of chunksOf(mesh)) {
      corners += chunk.indices.length;
      if (chunks.push(chunk) % PAUSE_CHUNKS > 0) continue;
      progress(corners / mesh.indices.length);
      await new Promise((resolve) => setTimeout(resolve));
      signal.throwIfAborted();
    }
    transfer(...buffersOfChunks(chunks));
    return chunks;
  },

  async simplify(shape: ChunkShape, { transfer }: TaskContext): Promise<Level[]> {
    const levels = await (await import('./simplify.ts')).levelsOf(shape);
    transfer(...levels.flatMap(buffersOf));
    return levels;
  },
};
