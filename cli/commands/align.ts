import { readFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { Command, Option } from 'commander';
import {
  alignAllScans,
  alignScans,
  fitPointPairs,
  formatMatrix,
  parseMatrix,
  parsePointPairs,
} from '../../engine/node.ts';
import type { AlignAllOptions, AlignScansOptions } from '../../engine/node.ts';
import { includeUnmeasuredOption, parseBox, withInputFlags } from '../flags.ts';
import { inTerminal, print, printJson } from '../terminal.ts';

const JSON_HELP = 'print the matrix, column by column, and the figures as JSON';
const REFINE_HELP = 'improve the fit of scans that already lie close, and search for no other';

const lengthText = (length: number, unit?: string | null): string =>
  `${Number(length.toPrecision(3))} ${unit ?? ''}`.trimEnd();

const rowsOf = (matrix: readonly number[]): string[] => formatMatrix(matrix).split('\n');

async function parsedFile<Result>(
  path: string,
  parse: (text: string) => Result | Promise<Result>,
): Promise<Result> {
  try {
    return await parse(await readFile(path, 'utf8'));
  } catch (error) {
    throw new Error(`${path}: ${(error as Error).message}`, { cause: error });
  }
}

export const align = new Command('align')
  .description('find the rigid motion that takes one scan onto another, with no first guess')
  .argument('<moving>', 'the scan to move: a file or URL')
  .argument('<fixed>', 'the scan, mesh or building model that stays where it is')
  .option('-o, --output <file>', 'write the moved scan, in a format that `export` writes')
  .option('--refine', REFINE_HELP)
  .option('--start <file>', 'refine from the 4 x 4 matrix in this text file')
  .addOption(
    new Option(
      '--box <x0,y0,z0,x1,y1,z1>',
      'refine on the points in this box, such as stable ground',
    )
      .argParser(parseBox)
      .conflicts('start'),
  )
  .option('--json', JSON_HELP)
  .addOption(includeUnmeasuredOption());

withInputFlags(align).action(
  async (
    moving: string,
    fixed: string,
    flags: Omit<AlignScansOptions, 'start'> & { start?: string; json?: boolean },
  ) => {
    const start =
      flags.start === undefined ? undefined : await parsedFile(flags.start, parseMatrix);
    const report = await inTerminal({ ...flags, start }, (options) =>
      alignScans(moving, fixed, options),
    );
    if (flags.json) return printJson(report);
    print(
      ...rowsOf(report.matrix),
      `rms      ${lengthText(report.rms, report.unit)}`,
      `overlap  ${Math.round(100 * report.overlap)}%`,
    );
  },
);

export const alignAll = new Command('align-all')
  .description('align a set of stations onto the first, and spread the error over the loops')
  .argument('<scans...>', 'two or more files or URLs. The first stays where it is')
  .option('-o, --output <folder>', 'write each moved scan there, as NAME-aligned.laz')
  .option('--refine', REFINE_HELP)
  .option('--json', JSON_HELP)
  .addOption(includeUnmeasuredOption());

withInputFlags(alignAll).action(
  async (
    scans: string[],
    { output, ...flags }: AlignAllOptions & { output?: string; json?: boolean },
  ) => {
    const names = scans.map((scan) => basename(scan.replace(/\?.*/, '')));
    const outputs =
      output === undefined
        ? undefined
        : names.map((name) => join(output, `${name.replace(/\.\w+$/, '')}-aligned.laz`));
    const report = await inTerminal({ ...flags, outputs }, (options) =>
      alignAllScans(scans, options),
    );
    if (flags.json) return printJson(report);
    const { matrices, links, unit } = report;
    print(
      ...matrices.flatMap((matrix, scan) => [
        names[scan],
        ...(matrix ? rowsOf(matrix) : ['not aligned']),
        '',
      ]),
      ...links.map(
        ({ moving, fixed, overlap, rms, misclosure, misclosureBefore }) =>
          `${names[moving]} on ${names[fixed]}: overlap ${Math.round(100 * overlap)}%, rms ${lengthText(rms, unit)}, ` +
          `misclosure ${lengthText(misclosure, unit)} (before: ${lengthText(misclosureBefore, unit)})`,
      ),
    );
  },
);

export const fitPairs = new Command('fit-pairs')
  .description('find the matrix that takes three or more points onto their control points')
  .argument('<file>', 'text with x, y, z and then where that point belongs, on each line')
  .option('--scale', 'also fit one factor for all lengths')
  .option('--json', JSON_HELP)
  .action(async (file: string, flags: { scale?: boolean; json?: boolean }) => {
    const fit = await parsedFile(file, (text) => fitPointPairs(parsePointPairs(text), flags));
    if (flags.json) return printJson(fit);
    print(
      ...rowsOf(fit.matrix),
      `rms      ${lengthText(fit.rms)}`,
      ...(flags.scale ? [`scale    ${fit.scale}`] : []),
      ...fit.residuals.map((residual, pair) => `pair ${pair + 1}   ${lengthText(residual)}`),
    );
  });
