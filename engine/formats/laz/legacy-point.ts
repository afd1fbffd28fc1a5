/** The first 20 bytes of point formats 0 to 5, in item version 2. */
import { modelIn, newDifferenceModel, newModel, newModelSet } from './models.ts';
import type { DifferenceModel, ModelSet, SymbolModel } from './models.ts';
import { newPositionState, readXy, readZ } from './positions.ts';
import type { PositionState } from './positions.ts';
import { readDifference, readSymbol } from './range-decoder.ts';
import type { Stream } from './range-decoder.ts';
import { addTo16, addTo8, readSuccessor } from './record-fields.ts';

/** Byte offsets in a record. */
export const LegacyField = {
  INTENSITY: 12,
  RETURNS: 14,
  CLASS: 15,
  ANGLE: 16,
  USER: 17,
  SOURCE: 18,
} as const;

/** A row for each number of returns, a digit for each return number. */
const RETURN_KINDS = Uint8Array.from(
  'fedcba98 e0136aa9 d1247bba c3458ccb b6789ddc aabcdeed 9abcdefe 89abcdef'.replaceAll(' ', ''),
  (digit) => parseInt(digit, 16),
);

export interface LegacyPointState {
  readonly changes: SymbolModel;
  readonly returns: ModelSet;
  readonly classes: ModelSet;
  readonly angles: ModelSet;
  readonly users: ModelSet;
  readonly source: DifferenceModel;
  readonly intensity: DifferenceModel;
  /** The latest intensity for each kind of return. */
  readonly intensities: Uint16Array;
  readonly position: PositionState;
}

export const newLegacyPointState = (): LegacyPointState => ({
  changes: newModel(64),
  returns: newModelSet(256),
  classes: newModelSet(256),
  angles: newModelSet(2),
  users: newModelSet(256),
  source: newDifferenceModel(16),
  intensity: newDifferenceModel(16, 4),
  intensities: new Uint16Array(16),
  position: newPositionState(0),
});

export function readLegacyPoint(stream: Stream, state: LegacyPointState, record: DataView): void {
  const changes = readSymbol(stream, state.changes);
  if (changes & 32) readSuccessor(stream, state.returns, record, LegacyField.RETURNS);
  const returns = record.getUint8(LegacyField.RETURNS);
  const kind = RETURN_KINDS[returns & 63];
  if (changes & 16) {
    state.intensities[kind] += readDifference(stream, state.intensity, Math.min(kind, 3));
  }
  record.setUint16(LegacyField.INTENSITY, state.intensities[kind], true);
  if (changes & 8) readSuccessor(stream, state.classes, record, LegacyField.CLASS);
  if (changes & 4) {
    const model = modelIn(state.angles, (returns >> 6) & 1, 256);
    addTo8(record, LegacyField.ANGLE, readSymbol(stream, model));
  }
  if (changes & 2) readSuccessor(stream, state.users, record, LegacyField.USER);
  if (changes & 1) addTo16(record, LegacyField.SOURCE, readDifference(stream, state.source, 0));

  const count = (returns >> 3) & 7;
  const single = +(count === 1);
  readXy(stream, state.position, record, kind, single);
  readZ(stream, state.position, record, Math.abs(count - (returns & 7)), single);
}
