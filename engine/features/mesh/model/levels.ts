/** Chooses how finely each chunk is drawn while the camera moves. */
import type { Chunk, Indices } from './chunk.ts';

/** What a moving frame draws of one mesh at most, unless its coarsest levels hold more. */
export const MOVING_TRIANGLES = 500_000;
const MAX_COARSENING = 2 ** 12;

export interface SeenChunk {
  readonly chunk: Chunk;
  /** The length of a pixel at its nearest point. */
  readonly pixelLength: number;
}

const levelFor = ({ levels, indices }: Chunk, pixelLength: number): Indices =>
  levels.findLast((level) => level.pixelLength <= pixelLength)?.indices ?? indices;

export function movingIndices(seen: readonly SeenChunk[], budget = MOVING_TRIANGLES): Indices[] {
  for (let coarsening = 1; ; coarsening *= 2) {
    const chosen = seen.map(({ chunk, pixelLength }) => levelFor(chunk, coarsening * pixelLength));
    const triangles = chosen.reduce((sum, { length }) => sum + length / 3, 0);
    if (triangles <= budget || coarsening >= MAX_COARSENING) return chosen;
  }
}
