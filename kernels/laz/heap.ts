/**
 * All of a decoder's state lies in one run of memory, which begins with its own end. A copy of that
 * run resumes decoding at the same point.
 */

export const HEAP: usize = (__heap_base + 63) & ~63;
/** Four channels with every model made, and a record of 1,024 bytes, take under 10 MB. */
export const HEAP_END: usize = HEAP + (16 << 20);

/** Why the latest call trapped. */
export const enum Fault {
  NONE,
  /** The bytes cannot be what an encoder wrote. */
  BAD_CODE,
  /** The next symbol needs bytes beyond those fed. */
  OUT_OF_BYTES,
}

const FAULT: usize = memory.data(4, 4);

export function fail(fault: Fault): void {
  store<i32>(FAULT, fault);
  unreachable();
}

export function takeFault(): Fault {
  const fault = load<i32>(FAULT);
  store<i32>(FAULT, Fault.NONE);
  return fault;
}

/** Where the first allocation lies. */
export const FIRST: usize = HEAP + 16;

export function clearHeap(): void {
  store<usize>(HEAP, FIRST);
}

export function heapTop(): usize {
  return load<usize>(HEAP);
}

/** Zeros. */
export function allocate(byteLength: usize): usize {
  const start = heapTop();
  const end = start + ((byteLength + 15) & ~15);
  if (end > HEAP_END) fail(Fault.BAD_CODE);
  store<usize>(HEAP, end);
  memory.fill(start, 0, byteLength);
  return start;
}

/** An object whose fields are all zero. It takes the place of `new`, which has another heap. */
export function make<T>(): T {
  return changetype<T>(allocate(offsetof<T>()));
}

export function copyOf(bytes: usize, byteLength: usize): usize {
  const copy = allocate(byteLength);
  memory.copy(copy, bytes, byteLength);
  return copy;
}
