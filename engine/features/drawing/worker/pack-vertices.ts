import { PathKind } from '../model/paths.ts';
import type { PathShapes, PathStyles } from '../model/paths.ts';
import { Role, TEXTURE_WIDTH, VERTEX_WORDS } from '../model/vertex-layout.ts';

/** Whole rows of the texture that `model/vertex-layout.ts` describes. */
export function packVertices(
  { positions, starts }: PathShapes,
  { kinds, colours }: Omit<PathStyles, 'labels'>,
): Uint32Array {
  const rowWords = 4 * TEXTURE_WIDTH;
  const words = new Uint32Array(rowWords * Math.ceil((VERTEX_WORDS * starts.at(-1)!) / rowWords));
  const floats = new Float32Array(words.buffer);
  kinds.forEach((kind, path) => {
    const last = starts[path + 1] - 1;
    const lastRole = kind === PathKind.POINT ? Role.POINT : Role.NOTHING;
    for (let vertex = starts[path]; vertex <= last; vertex++) {
      const at = VERTEX_WORDS * vertex;
      for (let axis = 0; axis < 3; axis++) {
        floats[at + axis] = positions[3 * vertex + axis];
        floats[at + 4 + axis] = positions[3 * vertex + axis] - floats[at + axis];
      }
      words[at + 3] = colours[path];
      words[at + 7] = vertex < last ? Role.SEGMENT_START : lastRole;
    }
  });
  return words;
}
