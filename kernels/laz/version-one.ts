/** Item version 1, which the first releases of LASzip wrote. */
import { allocate, make } from './heap';
import { LegacyField } from './legacy-point';
import { DifferenceModel, ModelSet, newModel, SymbolModel } from './models';
import { Stream } from './range-decoder';
import { addTo16, addTo32, addTo64, addTo8, readPlain64, readSuccessor } from './record-fields';

@unmanaged
export class OldPoint {
  x: DifferenceModel;
  y: DifferenceModel;
  z: DifferenceModel;
  /** The latest three steps in x, then those in y. */
  steps: usize;
  oldest: i32;
  changed: SymbolModel;
  intensity: DifferenceModel;
  angle: DifferenceModel;
  source: DifferenceModel;
  returns: ModelSet;
  classes: ModelSet;
  users: ModelSet;

  static create(): OldPoint {
    const state = make<OldPoint>();
    state.x = DifferenceModel.of(32);
    state.y = DifferenceModel.of(32, 20);
    state.z = DifferenceModel.of(32, 20);
    state.steps = allocate(6 * 4);
    state.changed = newModel(64);
    state.intensity = DifferenceModel.of(16);
    state.angle = DifferenceModel.of(8, 2);
    state.source = DifferenceModel.of(16);
    state.returns = ModelSet.of(256);
    state.classes = ModelSet.of(256);
    state.users = ModelSet.of(256);
    return state;
  }

  read(stream: Stream, record: usize): void {
    addTo32(record, this.stepOf(0, stream.difference(this.x, 0)));
    addTo32(record + 4, this.stepOf(1, stream.difference(this.y, min(this.x.latestLength, 19))));
    this.oldest = (this.oldest + 1) % 3;
    const length = (this.x.latestLength + this.y.latestLength) >> 1;
    addTo32(record + 8, stream.difference(this.z, min(length, 19)));

    const changes = stream.symbol(this.changed);
    if (changes & 32) addTo16(record + LegacyField.INTENSITY, stream.difference(this.intensity, 0));
    if (changes & 16) readSuccessor(stream, this.returns, record + LegacyField.RETURNS);
    if (changes & 8) readSuccessor(stream, this.classes, record + LegacyField.CLASS);
    if (changes & 4) {
      addTo8(record + LegacyField.ANGLE, stream.difference(this.angle, i32(length < 3)));
    }
    if (changes & 2) readSuccessor(stream, this.users, record + LegacyField.USER);
    if (changes & 1) addTo16(record + LegacyField.SOURCE, stream.difference(this.source, 0));
  }

  /** The median of an axis's latest steps plus `difference`, which then replaces the oldest. */
  private stepOf(axis: i32, difference: i32): i32 {
    const steps = this.steps + 12 * axis;
    const a = load<i32>(steps);
    const b = load<i32>(steps, 4);
    const step = max(min(a, b), min(max(a, b), load<i32>(steps, 8))) + difference;
    store<i32>(steps + 4 * this.oldest, step);
    return step;
  }
}

const LARGEST_MULTIPLE = 509;

@unmanaged
export class OldTime {
  withStep: SymbolModel;
  withoutStep: SymbolModel;
  difference: DifferenceModel;
  step: i32;
  misses: i32;

  static create(): OldTime {
    const state = make<OldTime>();
    state.withStep = newModel(LARGEST_MULTIPLE + 3);
    state.withoutStep = newModel(3);
    state.difference = DifferenceModel.of(32, 6);
    return state;
  }

  read(stream: Stream, at: usize): void {
    const hasStep = this.step != 0;
    const code = stream.symbol(hasStep ? this.withStep : this.withoutStep);
    if (code == (hasStep ? LARGEST_MULTIPLE + 1 : 2)) {
      readPlain64(stream, at);
    } else if (hasStep && code <= LARGEST_MULTIPLE) {
      addTo64(at, this.readMultiple(stream, code));
    } else if (!hasStep && code == 1) {
      this.step = stream.difference(this.difference, 0);
      addTo64(at, this.step);
    }
  }

  private readMultiple(stream: Stream, multiple: i32): i32 {
    const context = multiple < 2 ? 2 - multiple : 3 + i32(multiple >= 10) + i32(multiple >= 50);
    const predicted = multiple == 0 ? this.step / 4 : multiple * this.step;
    const step = predicted + stream.difference(this.difference, context);
    const farOff = multiple == 0 || multiple == LARGEST_MULTIPLE;
    if (multiple == 1 || (farOff && ++this.misses > 3)) {
      this.step = step;
      this.misses = 0;
    }
    return step;
  }
}

@unmanaged
export class OldColour {
  changed: SymbolModel;
  bytes: DifferenceModel;

  static create(): OldColour {
    const state = make<OldColour>();
    state.changed = newModel(64);
    state.bytes = DifferenceModel.of(8, 6);
    return state;
  }

  read(stream: Stream, at: usize): void {
    const changes = stream.symbol(this.changed);
    for (let byte = 0; byte < 6; byte++) {
      if (changes & (1 << byte)) addTo8(at + byte, stream.difference(this.bytes, byte));
    }
  }
}
