/** Chunks of point formats 0 to 5: one stream, in which the items of each point take turns. */
import { newColourModels, readColour } from './colour';
import { Time } from './gps-time';
import { copyOf, make } from './heap';
import { Items } from './items';
import { LegacyPoint } from './legacy-point';
import { DifferenceModel, ModelSet } from './models';
import { Stream } from './range-decoder';
import { addTo8, copyToRow } from './record-fields';
import { OldColour, OldPoint, OldTime } from './version-one';
import { Wave } from './wave-packet';

/** Each item has the state of its own version, and no other. */
@unmanaged
export class Pointwise {
  items: Items;
  record: usize;
  point: LegacyPoint;
  time: Time;
  colour: ModelSet;
  wave: Wave;
  extra: ModelSet;
  oldPoint: OldPoint;
  oldTime: OldTime;
  oldColour: OldColour;
  oldExtra: DifferenceModel;

  static create(items: Items, first: usize): Pointwise {
    const state = make<Pointwise>();
    const extraBytes = items.stride - items.extraAt;
    state.items = items;
    state.record = copyOf(first, items.stride);
    if (items.pointVersion == 2) state.point = LegacyPoint.create();
    if (items.timeVersion == 2) state.time = Time.create(1);
    if (items.colourVersion == 2) state.colour = newColourModels();
    if (items.waveAt) state.wave = Wave.create();
    if (items.extraVersion == 2) state.extra = ModelSet.of(extraBytes);
    if (items.pointVersion == 1) state.oldPoint = OldPoint.create();
    if (items.timeVersion == 1) state.oldTime = OldTime.create();
    if (items.colourVersion == 1) state.oldColour = OldColour.create();
    if (items.extraVersion == 1) state.oldExtra = DifferenceModel.of(8, extraBytes);
    return state;
  }

  read(stream: Stream, row: usize): void {
    const items = this.items;
    const record = this.record;
    if (items.pointVersion == 2) this.point.read(stream, record);
    else this.oldPoint.read(stream, record);
    if (items.timeVersion == 2) this.time.read(stream, record + items.timeAt);
    else if (items.timeAt) this.oldTime.read(stream, record + items.timeAt);
    if (items.colourVersion == 2) readColour(stream, this.colour, record + items.colourAt);
    else if (items.colourAt) this.oldColour.read(stream, record + items.colourAt);
    if (items.waveAt) this.wave.read(stream, record + items.waveAt);
    for (let byte = 0; byte < items.stride - items.extraAt; byte++) {
      const difference =
        items.extraVersion == 2
          ? stream.symbol(this.extra.at(byte, 256))
          : stream.difference(this.oldExtra, byte);
      addTo8(record + items.extraAt + byte, difference);
    }
    copyToRow(record, 0, items.stride, row);
  }
}
