import { Command, InvalidArgumentError, Option } from 'commander';
import { compareScans } from '../../engine/node.ts';
import type { CompareScansOptions, ComparisonReport, Vec3 } from '../../engine/node.ts';
import { includeUnmeasuredOption, parseLength, withInputFlags } from '../flags.ts';
import { inTerminal, print, printJson } from '../terminal.ts';

const numberOf = (text: string): number => (text.trim() === '' ? NaN : Number(text));

function lengthOrZero(text: string): number {
  return numberOf(text) === 0 ? 0 : parseLength(text);
}

function place(text: string): Vec3 {
  const numbers = text.split(',').map(numberOf);
  if (numbers.length === 3 && numbers.every(Number.isFinite)) return numbers as Vec3;
  throw new InvalidArgumentError('Give three numbers, as x,y,z.');
}

const M3C2_OPTIONS = [
  new Option('--normal-radius <length>', 'M3C2: fit each normal within this radius').argParser(
    parseLength,
  ),
  new Option(
    '--cylinder-radius <length>',
    'M3C2: average each scan within this radius of the normal',
  ).argParser(parseLength),
  new Option('--half-length <length>', 'M3C2: how far the cylinder reaches to each side').argParser(
    parseLength,
  ),
  new Option(
    '--registration-error <length>',
    'M3C2: the alignment error, for the level of detection',
  ).argParser(lengthOrZero),
  new Option(
    '--towards <x,y,z>',
    'M3C2: the place that counts as in front (default: up)',
  ).argParser(place),
];

export const compare = new Command('compare')
  .description("write A's points with the attribute `distance` to B")
  .argument('<a>', 'the scan to measure from: a file or URL')
  .argument('<b>', 'the scan, mesh or building model to measure to')
  .requiredOption('-o, --output <file>', 'the .still archive to write')
  .addOption(
    new Option(
      '--method <name>',
      'to the nearest point (the default), signed change, or to the faces of a PLY',
    ).choices(['nearest', 'm3c2', 'faces']),
  )
  .option(
    '--max-distance <length>',
    'give no distance to points that are further from B',
    parseLength,
  )
  .option(
    '--tolerance <length>',
    'for a model: how far a point may lie from it (default: 2 cm)',
    parseLength,
  )
  .option(
    '--convert-heights',
    'if heights have another unit than x and y, measure in that of x and y',
  )
  .option('--json', 'print the figures as JSON')
  .addOption(includeUnmeasuredOption());
for (const option of M3C2_OPTIONS) compare.addOption(option);

function linesOf(report: ComparisonReport): string[] {
  const {
    unit,
    mean,
    rms,
    min,
    max,
    unmatched,
    significant,
    scales,
    volume,
    tolerance,
    elements = [],
  } = report;
  const text = (value: number): string => `${Number(value.toPrecision(6))} ${unit ?? ''}`.trimEnd();
  const lines = Object.entries({ mean, rms, min, max }).flatMap(([name, value]) =>
    value === undefined ? [] : `${name.padEnd(4)}  ${text(value)}`,
  );
  if (unmatched !== undefined) lines.push(`${unmatched} points have no partner, and no distance`);
  const percent = (share: number): string => `${Math.floor(1000 * share + 1e-9) / 10}%`;
  if (tolerance)
    lines.push(`${percent(tolerance.share)} of the points are within ${text(tolerance.length)}`);
  for (const { name, type, points, mean, share } of elements) {
    lines.push(
      `${name}${type ? ` (${type})` : ''}: ${points} points, mean ${text(mean)}, ${percent(share)} within`,
    );
  }
  if (!scales || !volume) return lines;
  const volumeText = (value: number): string =>
    `${Number(value.toPrecision(4))}${unit ? ` cubic ${unit}` : ''}`;
  const { normalRadius, cylinderRadius, halfLength } = scales;
  return [
    ...lines,
    `${significant} points changed significantly`,
    `volume gained ${volumeText(volume.gained)}, lost ${volumeText(volume.lost)}`,
    `normal radius ${text(normalRadius)}, cylinder radius ${text(cylinderRadius)}, half length ${text(halfLength)}`,
  ];
}

withInputFlags(compare).action(
  async (a: string, b: string, flags: CompareScansOptions & { output: string; json?: boolean }) => {
    const stray = M3C2_OPTIONS.find((option) => option.attributeName() in flags);
    if (stray && flags.method !== 'm3c2') throw new Error(`${stray.long} needs --method m3c2`);
    const report = await inTerminal(flags, (options) => compareScans(a, b, flags.output, options));
    if (flags.json) return printJson(report);
    print(`${flags.output}: ${report.points} points`, ...linesOf(report));
  },
);
