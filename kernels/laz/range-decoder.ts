/** The arithmetic decoder under all of LAZ. Nearly all decoding time is spent in this file. */
import { fail, Fault } from './heap';
import { adaptSymbols, BEYOND, BitModel, DifferenceModel, INDEX, INDEX_SHIFT } from './models';
import { SYMBOL_BYTES, SymbolModel, SYMBOLS, TALLIES, UNTIL_ADAPTING } from './models';

/** Coded bytes, seen through a window. */
@unmanaged
export class Stream {
  at: usize;
  /** Four zeros follow, so that a whole word can always be read. */
  end: usize;
  /** The position in the current interval, and its width, which is 0 until the stream is fed. */
  position: u32;
  width: u32;

  @inline
  get isFed(): bool {
    return this.width != 0;
  }

  /** The stream that lies `count` places after this one. */
  @inline
  after(count: i32): Stream {
    return changetype<Stream>(changetype<usize>(this) + count * offsetof<Stream>());
  }

  /** `start` is the first byte that it has not consumed. */
  feed(start: usize, end: usize): void {
    this.at = start;
    this.end = end;
    if (this.isFed) return;
    this.position = bswap(load<u32>(start));
    this.width = u32.MAX_VALUE;
    this.at += 4;
    // Every later step keeps the position inside the interval, whatever the bytes are.
    if (this.position == this.width) fail(Fault.BAD_CODE);
  }

  /** Adopts a narrower interval and widens it to 25 bits or more, with no unpredictable branch. */
  @inline
  private narrow(position: u32, width: u32): void {
    const at = this.at;
    if (at > this.end) fail(Fault.OUT_OF_BYTES);
    const shift = clz(width) & 24;
    const both = (u64(position) << 32) | bswap(load<u32>(at));
    this.position = u32((both << shift) >> 32);
    this.width = width << shift;
    this.at = at + (shift >> 3);
  }

  @inline
  private inlineSymbol(model: SymbolModel): i32 {
    const position = this.position;
    const width = this.width;
    const unit = width >> 15;
    const share = position / unit;
    let symbol = i32(load<u16>(model + 2 * (share >> INDEX_SHIFT), INDEX));
    let own = model + SYMBOL_BYTES * symbol;
    let next = u32(load<u16>(own, SYMBOLS + SYMBOL_BYTES));
    while (next <= share) {
      symbol++;
      own += SYMBOL_BYTES;
      next = load<u16>(own, SYMBOLS + SYMBOL_BYTES);
    }

    const low = unit * load<u16>(own, SYMBOLS);
    this.narrow(position - low, select(width, unit * next, next == BEYOND) - low);
    store<u16>(own, load<u16>(own, TALLIES) + 1, TALLIES);
    const left = u32(load<u16>(model, UNTIL_ADAPTING)) - 1;
    store<u16>(model, left, UNTIL_ADAPTING);
    if (left == 0) adaptSymbols(model);
    return symbol;
  }

  symbol(model: SymbolModel): i32 {
    return this.inlineSymbol(model);
  }

  @inline
  private bit(model: BitModel): i32 {
    const split = model.zeroShare * (this.width >> 13);
    const isOne = this.position >= split;
    model.zeros += u32(!isOne);
    this.narrow(this.position - select(split, 0, isOne), select(this.width - split, split, isOne));
    if (--model.untilAdapting == 0) model.adapt();
    return i32(isOne);
  }

  @inline
  private fewBits(count: i32): i32 {
    const unit = this.width >> count;
    const value = this.position / unit;
    this.narrow(this.position - value * unit, unit);
    if (value >> count) fail(Fault.BAD_CODE);
    return value;
  }

  /** Up to 32 bits that were written with no model. */
  bits(count: i32): i32 {
    if (count <= 19) return this.fewBits(count);
    return this.fewBits(16) | (this.fewBits(count - 16) << 16);
  }

  /** What to add to the prediction. */
  difference(model: DifferenceModel, context: i32): i32 {
    const length = this.inlineSymbol(model.lengths.at(context, model.bits + 1));
    model.latestLength = length;
    if (length == 0) return this.bit(model.zeroOrOne);
    if (length == 32) return i32.MIN_VALUE;
    // Only the top eight bits are modelled.
    let code = this.inlineSymbol(model.values.at(length, 1 << min(length, 8)));
    if (length > 8) code = (code << (length - 8)) | this.bits(length - 8);
    // The upper half of the codes is positive and the lower half negative.
    const negative = (code >> (length - 1)) - 1;
    return code + 1 + (negative << length);
  }
}
