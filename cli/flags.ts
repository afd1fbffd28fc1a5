/** The flags that several commands take. */
import { InvalidArgumentError, Option } from 'commander';
import type { Command } from 'commander';
import { LENGTH_UNITS, UP_AXES } from '../engine/node.ts';
import type { Box, InputOptions, Vec3 } from '../engine/node.ts';

export const headerOption = (): Option =>
  new Option(
    '--header <line>',
    'for URLs: a request header, such as "Authorization: Bearer TOKEN" (repeatable)',
  ).argParser((line, headers: InputOptions['headers']) => {
    const [, name, value] = /^([\w!#$%&'*+.^`|~-]+):(.*)$/.exec(line) ?? [];
    if (!name) throw new InvalidArgumentError('Write it as "Name: value".');
    return { ...headers, [name]: value.trim() };
  });

const columnsOption = (): Option =>
  new Option(
    '--columns <names>',
    'for text and bare floats: what each column holds, such as x,y,z,-,intensity ("-" skips one)',
  ).argParser((names) => names.split(',').map((name) => name.trim()));

const crsOption = (): Option =>
  new Option(
    '--crs <system>',
    "the coordinate system, in place of the file's own: EPSG:25832, EPSG:25832+7837, WKT or PROJ",
  ).argParser((text) => {
    if (text.trim()) return text;
    throw new InvalidArgumentError('Give a system, such as EPSG:25832.');
  });

const unitOption = (): Option =>
  new Option('--unit <unit>', "the unit of the file's numbers").choices(LENGTH_UNITS);

const upOption = (): Option =>
  new Option('--up <axis>', 'the axis of the file that points up (default: z)').choices(UP_AXES);

/** Parses the value of a flag that is a whole number within limits. */
export const wholeNumber =
  (least: number, most: number) =>
  (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };

/** NaN for a cell that is empty or no number. */
export const numbersIn = (text: string): number[] =>
  text.split(',').map((cell) => (cell.trim() ? Number(cell) : NaN));

export function parseBox(text: string): Box {
  const numbers = numbersIn(text);
  if (numbers.length !== 6 || numbers.some(Number.isNaN)) {
    throw new InvalidArgumentError('Give six numbers: x0,y0,z0,x1,y1,z1.');
  }
  const [x0, y0, z0, x1, y1, z1] = numbers;
  if (x0 > x1 || y0 > y1 || z0 > z1) throw new InvalidArgumentError('Give the lower corner first.');
  return { min: [x0, y0, z0], max: [x1, y1, z1] };
}

export const threadsOption = (): Option =>
  new Option('--threads <count>', 'worker threads (default: one a core)').argParser(
    wholeNumber(1, 999),
  );

export const includeUnmeasuredOption = (): Option =>
  new Option(
    '--include-unmeasured',
    'count withheld points, noise and no-data values as measurements',
  );

/** A command that reads scans. It takes `--header` unless a browser fetches its URLs. */
export function withInputFlags(command: Command, { header = true } = {}): Command {
  const options = [crsOption(), unitOption(), upOption(), columnsOption()];
  if (header) options.push(headerOption());
  for (const option of options) command.addOption(option);
  return command;
}

/** Parses any finite number. */
export function parseNumber(text: string): number {
  if (text.trim() && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError('Give a number.');
}

export function parseLength(text: string): number {
  if (Number(text) > 0 && Number(text) < Infinity) return Number(text);
  throw new InvalidArgumentError('Give a length above 0.');
}

export function parsePlace(text: string): Vec3 {
  const numbers = numbersIn(text);
  if (numbers.length === 3 && numbers.every(Number.isFinite)) return numbers as Vec3;
  throw new InvalidArgumentError('Give three numbers, as x,y,z.');
}

/** Parses `x0,y0,x1,y1,...` into pairs. */
export function parseCorners(text: string): number[][] {
  const numbers = text.split(',').map(parseNumber);
  if (numbers.length % 2 > 0) throw new InvalidArgumentError('Give an x and a y for each corner.');
  return numbers.flatMap((x, at) => (at % 2 ? [] : [[x, numbers[at + 1]]]));
}
