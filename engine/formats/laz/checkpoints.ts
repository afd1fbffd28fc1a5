/**
 * A chunk can only be decoded from its start. One that is too large for a range is read in slices,
 * in any order, so each worker keeps the decoder's state at slice boundaries that it has passed.
 */
import { copyOf, openChunk, readRows } from './chunk-reader.ts';
import type { Chunk, ChunkState, LazInput } from './chunk-reader.ts';

/** A state takes a few hundred KB. */
const MAX_CHECKPOINTS = 128;

export class Checkpoints {
  #states: ChunkState[] = [];
  /** Doubles whenever there are too many, so that those kept stay evenly spread. */
  #spacingPoints = 1;

  #nearest(chunk: Chunk, point: number): ChunkState | undefined {
    const before = this.#states.filter(
      (state) => state.chunk.start === chunk.start && state.decoded <= point,
    );
    return before.sort((a, b) => a.decoded - b.decoded).at(-1);
  }

  keep(state: ChunkState): void {
    const { chunk, decoded } = state;
    const gap = decoded - (this.#nearest(chunk, decoded)?.decoded ?? 0);
    if (decoded === chunk.points || gap < this.#spacingPoints) return;
    this.#states.push(copyOf(state));
    if (this.#states.length <= MAX_CHECKPOINTS) return;
    this.#states.sort((a, b) => a.chunk.start - b.chunk.start || a.decoded - b.decoded);
    this.#states = this.#states.filter((_, index) => index % 2 === 1);
    this.#spacingPoints = 2 * gap;
  }

  /** A state whose next point is `point`. The points before it pass through `spareRows`. */
  async seek(
    input: LazInput,
    chunk: Chunk,
    point: number,
    spareRows: Uint8Array,
  ): Promise<ChunkState> {
    const nearest = this.#nearest(chunk, point);
    const state = nearest ? copyOf(nearest) : await openChunk(input, chunk);
    while (state.decoded < point) {
      const byteLength = (point - state.decoded) * input.codec.stride;
      await readRows(input, state, spareRows.subarray(0, byteLength));
      this.keep(state);
    }
    return state;
  }
}
