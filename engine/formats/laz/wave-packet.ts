/** The 29 bytes that locate a point's waveform. Every item version codes them alike. */
import { modelIn, newDifferenceModel, newModel, newModelSet } from './models.ts';
import type { DifferenceModel, ModelSet, SymbolModel } from './models.ts';
import { readBits, readDifference, readSymbol } from './range-decoder.ts';
import type { Stream } from './range-decoder.ts';
import { addTo32, addTo64 } from './record-fields.ts';

export interface WaveState {
  readonly descriptor: SymbolModel;
  readonly moves: ModelSet;
  readonly jump: DifferenceModel;
  readonly size: DifferenceModel;
  readonly location: DifferenceModel;
  readonly direction: DifferenceModel;
  latestMove: number;
  latestJump: number;
}

/** How the packet's offset follows from the one before, unless it is the same. */
const Move = { ADJACENT: 1, JUMP: 2, ANYWHERE: 3 } as const;

export const newWaveState = (): WaveState => ({
  descriptor: newModel(256),
  moves: newModelSet(4),
  jump: newDifferenceModel(32),
  size: newDifferenceModel(32),
  location: newDifferenceModel(32),
  direction: newDifferenceModel(32, 3),
  latestMove: 0,
  latestJump: 0,
});

export function readWave(stream: Stream, state: WaveState, record: DataView, at: number): void {
  const offsetAt = at + 1;
  const sizeAt = at + 9;
  record.setUint8(at, readSymbol(stream, state.descriptor));
  const move = readSymbol(stream, modelIn(state.moves, state.latestMove, 4));
  state.latestMove = move;
  if (move === Move.ADJACENT) {
    addTo64(record, offsetAt, record.getInt32(sizeAt, true), 0);
  } else if (move === Move.JUMP) {
    state.latestJump = (state.latestJump + readDifference(stream, state.jump, 0)) | 0;
    addTo64(record, offsetAt, state.latestJump, state.latestJump >> 31);
  } else if (move === Move.ANYWHERE) {
    record.setInt32(offsetAt, readBits(stream, 32), true);
    record.setInt32(offsetAt + 4, readBits(stream, 32), true);
  }
  addTo32(record, sizeAt, readDifference(stream, state.size, 0));
  addTo32(record, at + 13, readDifference(stream, state.location, 0));
  for (let axis = 0; axis < 3; axis++) {
    addTo32(record, at + 17 + 4 * axis, readDifference(stream, state.direction, axis));
  }
}
