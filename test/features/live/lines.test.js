/** The text that a live source sends. */
import { expect, test } from 'vitest';
import { parseLines } from '../../../engine/features/live/worker/parse-lines.ts';

const bytesOf = (text) => new TextEncoder().encode(text);
const parse = (text) => parseLines({ state: { lines: 0 }, chunks: [bytesOf(text)] });

test('named columns give the same points wherever the text is cut', () => {
  const bytes = bytesOf(
    '\ufeff# é\r\nY,X,Z,R,time\r\n5403000.125,2,-3e1,255,0.5\r\n\r\n4,5,6,0,7\r\n',
  );
  for (let cut = 0; cut <= bytes.length; cut++) {
    const first = parseLines({ state: { lines: 0 }, chunks: [bytes.slice(0, cut)] });
    const second = parseLines({ state: first.state, chunks: [bytes.slice(cut)] });
    const both = (pick) => [first, second].flatMap((own) => [...(pick(own) ?? [])]);
    expect(both((own) => own.positions)).toEqual([2, 5403000.125, -30, 5, 4, 6]);
    expect(both((own) => own.attributes.red)).toEqual([255, 0]);
    expect(both((own) => own.attributes.time)).toEqual([0.5, 7]);
  }
});

test.for([
  ['1 2 3\n4 5\n', 'line 2 has 2 values, and not 3', 1],
  ['1 2 3\n4 5 0x10\n', 'line 2 has "0x10" in place of a number', 1],
  ['1,,3\n', 'line 1 has "" in place of a number', 0],
  ['1,5 2,5 3,5\n', 'line 1 has "5 2" in place of a number', 0],
  ['1 2 3 0.5 0.5 0.7\n', 'line 1 has 0.5 for red', 0],
  ['1 2 3 4 5\n', 'send a first line that names them', 0],
  ['<!doctype html>\n', 'line 1 is neither a point nor', 0],
  ['1'.repeat(5000), 'line 1 has no end', 0],
])('bad text %# is refused, and the points before it are given', ([text, fault, points]) => {
  expect(parse(text).fault).toContain(fault);
  expect(parse(text).positions).toHaveLength(3 * points);
});
