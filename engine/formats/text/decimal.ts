/** Decimal numbers from bytes, rounded exactly as `Number` rounds them. */

export const ZERO = 48;
export const MINUS = 45;
export const POINT = 46;
export const COMMA = 44;
const PLUS = 43;
const LOWER_E = 101;

/** The powers of ten that a float64 holds exactly. */
export const POWERS = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** Any integer of this many digits is exact, so one division by a power rounds it correctly. */
export const EXACT_DIGITS = 15;
const TAIL_DIGITS = 7;

/** What rounding `a * b` to `product` lost, by Dekker's method. */
function productError(a: number, b: number, product: number): number {
  const splitA = a * 134217729;
  const splitB = b * 134217729;
  const highA = splitA - (splitA - a);
  const highB = splitB - (splitB - b);
  const lowA = a - highA;
  const lowB = b - highB;
  return highA * highB - product + highA * lowB + lowA * highB + lowA * lowB;
}

/** `(head * shift + tail) / power` in twice the precision; NaN if it is too near a tie to tell. */
function divideLong(head: number, shift: number, tail: number, power: number): number {
  const high = head * shift;
  const low = productError(head, shift, high) + tail;
  const quotient = high / power;
  const product = quotient * power;
  const correction = (high - product - productError(quotient, power, product) + low) / power;
  const result = quotient + correction * (1 + 1e-12);
  return result === quotient + correction * (1 - 1e-12) ? result : NaN;
}

/**
 * The number in `[from, to)`. NaN if it is none, or is one of the rare ones that need the
 * arbitrary precision of `Number`.
 */
export function parseDecimal(bytes: Uint8Array, from: number, to: number, mark: number): number {
  const negative = bytes[from] === MINUS;
  let at = negative || bytes[from] === PLUS ? from + 1 : from;
  let head = 0;
  let tail = 0;
  let significant = 0;
  let digits = 0;
  let wholeDigits = -1;
  for (; at < to; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >>> 0 <= 9) {
      digits++;
      if (significant < EXACT_DIGITS) head = head * 10 + digit;
      else tail = tail * 10 + digit;
      if (head > 0) significant++;
    } else if (bytes[at] === mark && wholeDigits < 0) wholeDigits = digits;
    else break;
  }
  if (digits === 0) return NaN;

  let places = wholeDigits < 0 ? 0 : digits - wholeDigits;
  if (at < to) {
    if ((bytes[at++] | 32) !== LOWER_E) return NaN;
    const down = bytes[at] === MINUS;
    if (down || bytes[at] === PLUS) at++;
    if (at >= to) return NaN;
    let exponent = 0;
    for (; at < to; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >>> 0 > 9) return NaN;
      exponent = exponent * 10 + digit;
    }
    places += down ? exponent : -exponent;
  }
  if (Math.abs(places) >= POWERS.length) return NaN;

  let value = NaN;
  const extra = significant - EXACT_DIGITS;
  if (extra <= 0) value = places >= 0 ? head / POWERS[places] : head * POWERS[-places];
  else if (extra <= TAIL_DIGITS && places >= 0) {
    value = divideLong(head, POWERS[extra], tail, POWERS[places]);
  }
  return negative ? -value : value;
}
