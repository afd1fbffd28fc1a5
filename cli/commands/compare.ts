import { Command, Option } from 'commander';
import { compareScans } from '../../engine/node.ts';
import type { CompareScansOptions, ComparisonReport } from '../../engine/node.ts';
import {
  includeUnmeasuredOption,
  numbersIn,
  parseLength,
  parsePlace,
  withInputFlags,
} from '../flags.ts';
import { inTerminal, print, printJson } from '../terminal.ts';

const lengthOrZero = (text: string): number =>
  `${numbersIn(text)}` === '0' ? 0 : parseLength(text);

const ofM3c2 = (
  flag: string,
  help: string,
  parse: (text: string) => unknown = parseLength,
): Option => new Option(flag, `M3C2: ${help}`).argParser(parse);

const M3C2_OPTIONS = [
  ofM3c2('--normal-radius <length>', 'fit each normal within this radius'),
  ofM3c2('--cylinder-radius <length>', 'average each scan within this radius of the normal'),
  ofM3c2('--half-length <length>', 'how far the cylinder reaches to each side'),
  ofM3c2(
    '--registration-error <length>',
    'the alignment error, for the level of detection',
    lengthOrZero,
  ),
  ofM3c2('--towards <x,y,z>', 'the place that counts as in front (default: up)', parsePlace),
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
