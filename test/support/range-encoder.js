/** The arithmetic coder of LAZ, for writing. It shares no code with the engine's decoder. */

export class Symbols {
  constructor(count) {
    this.tallies = new Int32Array(count).fill(1);
    this.starts = new Int32Array(count);
    this.total = 0;
    this.period = count;
    this.adapt();
    this.countdown = this.period = (count + 6) >> 1;
  }

  adapt() {
    this.total += this.period;
    if (this.total > 32768) {
      this.tallies = this.tallies.map((tally) => (tally + 1) >> 1);
      this.total = this.tallies.reduce((sum, tally) => sum + tally);
    }
    const scale = Math.floor(2 ** 31 / this.total);
    for (let symbol = 0, below = 0; symbol < this.starts.length; symbol++) {
      this.starts[symbol] = (scale * below) >>> 16;
      below += this.tallies[symbol];
    }
    this.period = Math.min(Math.floor(1.25 * this.period), 8 * this.starts.length + 48);
    this.countdown = this.period;
  }
}

class Bits {
  zeros = 1;
  total = 2;
  share = 4096;
  period = 4;
  countdown = 4;

  adapt() {
    this.total += this.period;
    if (this.total > 8192) {
      this.zeros = Math.ceil(this.zeros / 2);
      this.total = Math.max(Math.ceil(this.total / 2), this.zeros + 1);
    }
    this.share = (this.zeros * Math.floor(2 ** 31 / this.total)) >>> 18;
    this.countdown = this.period = Math.min(Math.floor(1.25 * this.period), 64);
  }
}

export class Differences {
  lengths = [];
  values = [];
  small = new Bits();

  constructor(bits) {
    this.bits = bits;
  }
}

export class RangeEncoder {
  bytes = new Uint8Array(1 << 16);
  size = 0;
  low = 0;
  width = 2 ** 32 - 1;

  #keep(from, width) {
    let low = this.low + from;
    if (low >= 2 ** 32) {
      low -= 2 ** 32;
      for (let at = this.size - 1; ++this.bytes[at] === 256;) at--;
    }
    if (this.size + 8 > this.bytes.length) {
      const larger = new Uint8Array(2 * this.bytes.length);
      larger.set(this.bytes);
      this.bytes = larger;
    }
    for (; width < 2 ** 24; width *= 256) {
      this.bytes[this.size++] = low >>> 24;
      low = (low << 8) >>> 0;
    }
    this.low = low;
    this.width = width;
  }

  symbol(model, symbol) {
    const unit = this.width >>> 15;
    const from = model.starts[symbol] * unit;
    const to = symbol + 1 < model.starts.length ? model.starts[symbol + 1] * unit : this.width;
    this.#keep(from, to - from);
    model.tallies[symbol]++;
    if (--model.countdown === 0) model.adapt();
  }

  /** With the model of `count` symbols at `models[context]`, which is made if need be. */
  symbolIn(models, context, count, symbol) {
    this.symbol((models[context] ??= new Symbols(count)), symbol);
  }

  #bit(model, bit) {
    const split = model.share * (this.width >>> 13);
    if (bit) this.#keep(split, this.width - split);
    else this.#keep(0, split);
    model.zeros += 1 - bit;
    if (--model.countdown === 0) model.adapt();
  }

  raw(count, value) {
    if (count > 19) {
      this.raw(16, value & 0xffff);
      this.raw(count - 16, value >>> 16);
    } else {
      const unit = this.width >>> count;
      this.#keep(value * unit, unit);
    }
  }

  /** Returns the bit length that it was coded with. */
  difference(model, context, unwrapped) {
    const value = (unwrapped << (32 - model.bits)) >> (32 - model.bits);
    const length = 32 - Math.clz32(value > 0 ? value - 1 : -value);
    this.symbolIn(model.lengths, context, model.bits + 1, length);
    if (length === 0) {
      this.#bit(model.small, value);
    } else if (length < 32) {
      const code = value > 0 ? value - 1 : (value + (1 << length) - 1) | 0;
      const rest = Math.max(0, length - 8);
      this.symbolIn(model.values, length, 1 << (length - rest), code >> rest);
      if (rest > 0) this.raw(rest, code & ((1 << rest) - 1));
    }
    return length;
  }

  /** The bytes, padded so that a decoder ends exactly at the last of them. */
  finish() {
    const isWide = this.width > 2 ** 25;
    if (isWide) this.#keep(2 ** 24, 2 ** 23);
    else this.#keep(2 ** 23, 2 ** 15);
    return this.bytes.subarray(0, this.size + (isWide ? 3 : 2));
  }
}
