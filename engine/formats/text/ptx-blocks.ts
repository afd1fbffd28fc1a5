/** Finds the blocks of a PTX file. Nothing says where one ends, so this passes over every line. */
import type { Vec3 } from '../../base/box.ts';
import { ScanError } from '../../base/scan-error.ts';
import type { ByteSource } from '../../io/byte-source.ts';
import { claimedCount } from '../table/table-shape.ts';
import { numberOfCell, PLAIN, splitCells } from './cells.ts';
import { holdsCount } from './count-lines.ts';
import { commonest } from './dialect.ts';
import { offsetOf, quoted, SPACE, textOf, walkLines } from './lines.ts';
import type { TextSpan } from './lines.ts';

/** One station's grid of cells. */
export interface PtxBlock {
  start: number;
  end: number;
  /** Four rows of three: the images of the x, y and z axes, then the translation. */
  readonly pose: readonly number[];
  /** Where the header says that the scanner stood. */
  readonly scanner: Vec3;
  readonly claimed: number;
  cells: number;
  /** The values in a line, from the first cells that are not empty; 0 if all are. */
  width: number;
}

const MAX_BLOCKS = 65536;
/** One damaged line must not decide how many values a block's lines have. */
const JUDGED_CELLS = 7;

/** The values in each line of a header: columns, rows, the scanner's place and axes, the pose. */
const HEADER_WIDTHS = [1, 1, 3, 3, 3, 3, 4, 4, 4, 4];

const numbersIn = (line: string): number[] =>
  splitCells(line, SPACE).map((cell) => numberOfCell(cell, PLAIN) ?? NaN);

function blockOf(file: string, header: readonly string[], start: number, end: number): PtxBlock {
  const [columns, rows] = header
    .slice(0, 2)
    .map((line) => claimedCount(file, line.trim(), 'cells'));
  const claimed = claimedCount(file, String(BigInt(columns) * BigInt(rows)), 'cells');
  const pose = header.slice(6).flatMap((line) => numbersIn(line).slice(0, 3));
  return { start, end, pose, scanner: numbersIn(header[2]) as Vec3, claimed, cells: 0, width: 0 };
}

/** `cutHeader` tells that the file ends within the header of one more block. */
export async function findBlocks(
  source: ByteSource,
  span: TextSpan,
  signal: AbortSignal,
): Promise<{ blocks: PtxBlock[]; cutHeader: boolean }> {
  const blocks: PtxBlock[] = [];
  let block: PtxBlock | undefined;
  let header: string[] = [];
  let widths: number[] = [];

  function takeHeaderLine(text: string, start: number, next: number): void {
    const numbers = numbersIn(text);
    if (numbers.length !== HEADER_WIDTHS[header.length] || !numbers.every(Number.isFinite)) {
      if (next >= span.end) return;
      const place = `the header of block ${blocks.length + 1}, at byte ${start}`;
      throw new ScanError(source.name, `${quoted(text)} does not belong in ${place}`);
    }
    if (header.push(text) < HEADER_WIDTHS.length) return;
    if (blocks.length === MAX_BLOCKS) {
      throw new ScanError(source.name, `it has more than ${MAX_BLOCKS} blocks`, 'unsupported');
    }
    block = blockOf(source.name, header, next, span.end);
    blocks.push(block);
    header = [];
    widths = [];
  }

  await walkLines(source, span, signal, (lines, from, to) => {
    if (block && !holdsCount(lines.bytes, from, to)) {
      block.cells++;
      if (widths.length < JUDGED_CELLS && !isEmptyCell(lines.bytes, from, to)) {
        const numbers = numbersIn(textOf(lines, from, to));
        if (numbers.filter(Number.isFinite).length >= 3) {
          widths.push(numbers.length);
          block.width = commonest(widths);
        }
      }
      return;
    }
    if (block) block.end = offsetOf(lines, from);
    block = undefined;
    takeHeaderLine(textOf(lines, from, to), offsetOf(lines, from), offsetOf(lines, to));
  });
  return { blocks, cutHeader: !block };
}

/** Whether the first three values of a line have no digit but 0. */
function isEmptyCell(bytes: Uint8Array, from: number, to: number): boolean {
  let values = 0;
  for (let at = from; at < to && values < 3; at++) {
    if (bytes[at] > '0'.charCodeAt(0)) return false;
    if (bytes[at] > SPACE && bytes[at + 1] <= SPACE) values++;
  }
  return true;
}
