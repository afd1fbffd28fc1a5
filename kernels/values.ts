/** An address in the instance's memory, indexed like a typed array. Nothing checks the bounds. */
@unmanaged
export class Values<T> {
  [key: number]: T;

  @inline
  addressOf(index: i32): usize {
    return changetype<usize>(this) + ((<usize>index) << alignof<T>());
  }

  @inline
  @operator('[]')
  get(index: i32): T {
    return load<T>(this.addressOf(index));
  }

  @inline
  @operator('[]=')
  set(index: i32, value: T): void {
    store<T>(this.addressOf(index), value);
  }

  /** The 16 bytes from an index on. The caller leaves room for them behind every array. */
  @inline
  vector(index: i32): v128 {
    return v128.load(this.addressOf(index));
  }

  @inline
  setVector(index: i32, value: v128): void {
    v128.store(this.addressOf(index), value);
  }
}

export type Bytes = Values<u8>;
export type Ints = Values<i32>;
export type Floats = Values<f32>;
export type Doubles = Values<f64>;
