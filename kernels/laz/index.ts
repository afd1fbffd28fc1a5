/**
 * The LAZ decoder, a module of its own. `engine/formats/laz/decoder.ts` puts coded bytes and room
 * for rows beyond `HEAP_END`. Bad bytes end in a trap, and `takeFault` then says why.
 */
import { allocate, clearHeap, copyOf, FIRST, make } from './heap';
import { Items } from './items';
import { Layered } from './layered';
import { DifferenceModel } from './models';
import { Pointwise } from './pointwise';
import { Stream } from './range-decoder';

export { HEAP, HEAP_END, heapTop, takeFault } from './heap';

const enum Kind {
  POINTWISE,
  LAYERED,
  TABLE,
}

@unmanaged
class Decoder {
  kind: Kind;
  /** The first of a row of streams. */
  streams: Stream;
  stride: usize;
  rowsDone: i32;
  pointwise: Pointwise;
  layered: Layered;
  table: DifferenceModel;
}

function begin(kind: Kind, streams: i32, stride: usize): Decoder {
  clearHeap();
  const decoder = make<Decoder>();
  decoder.kind = kind;
  decoder.streams = changetype<Stream>(allocate(streams * offsetof<Stream>()));
  decoder.stride = stride;
  return decoder;
}

function current(): Decoder {
  return changetype<Decoder>(FIRST);
}

/** `description` is an `Items`, and the chunk's first record follows it. */
export function beginChunk(layers: i32, description: usize): void {
  const stride = changetype<Items>(description).stride;
  const decoder = begin(layers ? Kind.LAYERED : Kind.POINTWISE, max(layers, 1), stride);
  const items = changetype<Items>(copyOf(description, offsetof<Items>()));
  const first = description + offsetof<Items>();
  if (layers) decoder.layered = Layered.create(items, first);
  else decoder.pointwise = Pointwise.create(items, first);
}

/** A row of the chunk table is one or two i32, as differences: its points if they vary, and its bytes. */
export function beginTable(stride: usize): void {
  begin(Kind.TABLE, 1, stride).table = DifferenceModel.of(32, 2);
}

export function feed(layer: i32, start: usize, end: usize): void {
  const decoder = current();
  decoder.rowsDone = 0;
  decoder.streams.after(layer).feed(start, end);
}

/** The first byte that a stream has not consumed. */
export function nextByte(layer: i32): usize {
  return current().streams.after(layer).at;
}

/** The whole rows since the streams were fed. */
export function rowsDone(): i32 {
  return current().rowsDone;
}

/** May write up to 15 bytes past the rows. */
export function readRows(count: i32, rows: usize): void {
  const decoder = current();
  const streams = decoder.streams;
  const stride = decoder.stride;
  for (let row = rows; row < rows + count * stride; row += stride) {
    if (decoder.kind == Kind.POINTWISE) {
      decoder.pointwise.read(streams, row);
    } else if (decoder.kind == Kind.LAYERED) {
      decoder.layered.read(streams, row);
    } else {
      if (stride == 8) store<i32>(row, streams.difference(decoder.table, 0));
      store<i32>(row + stride - 4, streams.difference(decoder.table, 1));
    }
    decoder.rowsDone++;
  }
}
