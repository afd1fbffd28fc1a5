import { ZERO } from './decimal.ts';
import { SPACE } from './lines.ts';

/** Whether a line holds one integer and nothing else, as at the start of a PTS or PTX block. */
export function holdsCount(bytes: Uint8Array, from: number, to: number): boolean {
  let at = from;
  while (at < to && bytes[at] <= SPACE) at++;
  const first = at;
  while ((bytes[at] - ZERO) >>> 0 <= 9) at++;
  if (at === first) return false;
  while (at < to && bytes[at] <= SPACE) at++;
  return at === to;
}
