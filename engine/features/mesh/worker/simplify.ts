/** A chunk's levels of detail, each with about a quarter of the triangles of the one before. */
import { MeshoptSimplifier } from 'meshoptimizer/simplifier';
import { indicesFor } from '../model/chunk.ts';
import type { Indices, Level } from '../model/chunk.ts';

const LEAST_TRIANGLES = 128;
/** Colours change between vertices though the shape does not, so a level's edges stay this short. */
const EDGE_PIXELS = 6;

export interface ChunkShape {
  readonly positions: Float32Array;
  readonly indices: Indices;
  /** Vertices at one place differ in their texture coordinates, and must not be merged. */
  readonly hasSeams: boolean;
}

export async function levelsOf({ positions, indices, hasSeams }: ChunkShape): Promise<Level[]> {
  await MeshoptSimplifier.ready;
  const extent = MeshoptSimplifier.getScale(positions, 3);
  const merged = hasSeams ? undefined : MeshoptSimplifier.generatePositionRemap(positions, 3);
  let finer: Uint32Array = new Uint32Array(indices).map((vertex) => merged?.[vertex] ?? vertex);
  let error = 0;
  const levels: Level[] = [];
  while (finer.length > 3 * LEAST_TRIANGLES) {
    const target = 3 * Math.floor(finer.length / 12);
    const simplify = (border: 'LockBorder'[]): [Uint32Array, number] =>
      MeshoptSimplifier.simplify(finer, positions, 3, target, extent, [
        'Sparse',
        'ErrorAbsolute',
        ...border,
      ]);
    // A locked border meets its neighbours exactly, but in the end it is all that is left.
    let [coarser, added] = simplify(['LockBorder']);
    if (coarser.length > 1.25 * target) [coarser, added] = simplify([]);
    if (coarser.length > 2 * target) {
      [coarser, added] = MeshoptSimplifier.simplifySloppy(finer, positions, 3, null, target, 1);
      added *= extent;
    }
    if (coarser.length === 0 || coarser.length >= finer.length) break;
    [finer, error] = [coarser, error + added];
    const edge = extent / Math.sqrt(finer.length / 6);
    const pixelLength = Math.max(error, edge / EDGE_PIXELS);
    levels.push({ indices: indicesFor(positions.length / 3, finer), pixelLength });
  }
  return levels;
}
