/** The lines of text that stand before the points of a PLY or PCD file. */
import type { ByteSource } from '../../io/byte-source.ts';
import { ScanError } from '../../io/scan-error.ts';
import { CR, endOfLine, LF } from './lines.ts';

const USUAL_HEADER_BYTES = 16 << 10;
const MAX_HEADER_BYTES = 1 << 20;

export interface HeaderLines {
  /** The words of each line that has any. */
  readonly lines: string[][];
  /** Where the data starts. */
  readonly end: number;
}

function splitHeader(bytes: Uint8Array, lastWord: string, whole: boolean): HeaderLines | undefined {
  const decoder = new TextDecoder();
  const lines = [];
  let loneReturns = false;
  for (let at = 0; at < bytes.length;) {
    const to = endOfLine(bytes, at);
    if (to >= bytes.length - 1 && !whole) break;
    const words = decoder.decode(bytes.subarray(at, to)).trim().split(/\s+/);
    const pair = bytes[to] === CR && bytes[to + 1] === LF;
    if (words[0] !== '') lines.push(words);
    // Binary data may start with a line feed, which is no part of a header whose lines lack them.
    if (words[0].toLowerCase() === lastWord) {
      return { lines, end: Math.min(bytes.length, to + (pair && !loneReturns ? 2 : 1)) };
    }
    loneReturns = bytes[to] === CR && !pair;
    at = to + (pair ? 2 : 1);
  }
  return undefined;
}

/** Reads as far as the line that starts with `lastWord`, which is given in lower case. */
export async function readHeaderLines(
  source: ByteSource,
  lastWord: string,
  signal: AbortSignal,
): Promise<HeaderLines> {
  for (const length of [USUAL_HEADER_BYTES, MAX_HEADER_BYTES]) {
    const whole = source.size <= length;
    const header = splitHeader(await source.read(0, length, { signal }), lastWord, whole);
    if (header) return header;
    if (whole) throw new ScanError(source.name, 'the file ends within its header');
  }
  throw new ScanError(source.name, 'its header is longer than the limit of 1 MB');
}
