import { Command, InvalidArgumentError } from 'commander';
import { exportCrossSections, exportFloorPlan } from '../../engine/node.ts';
import type { CrossSectionSettings, FloorPlanSettings, SectionResult } from '../../engine/node.ts';
import { includeUnmeasuredOption, parseCorners, parseLength, parseNumber } from '../flags.ts';
import { threadsOption, wholeNumber, withInputFlags } from '../flags.ts';
import { inTerminal, print } from '../terminal.ts';

function parseLine(text: string): number[][] {
  const corners = parseCorners(text);
  if (corners.length >= 2) return corners;
  throw new InvalidArgumentError('Give two or more corners: x0,y0,x1,y1,...');
}

function withCutFlags(command: Command, thickness: string): Command {
  command
    .argument('<input>', 'a file or URL')
    .requiredOption('-o, --output <file>', 'the .dxf file to write')
    .option(
      '--thickness <length>',
      `of the slice of points (default: about ${thickness})`,
      parseLength,
    )
    .option(
      '--cell <length>',
      'draw one point for each square of this size (default: about 0.02 m)',
      parseLength,
    )
    .option(
      '--max-gap <length>',
      'the widest gap that a line bridges (default: from the spacing)',
      parseLength,
    )
    .option('--classes <list>', 'only the points of these classes, such as 2,11', (list) =>
      list.split(',').map(wholeNumber(0, 255)),
    );
  return withInputFlags(command).addOption(includeUnmeasuredOption()).addOption(threadsOption());
}

const countsOf = ({ points, lines }: SectionResult): string =>
  `${points} points and ${lines} lines`;

export const floorPlan = withCutFlags(
  new Command('floor-plan')
    .description('cut a scan at a height, and write the points and traced lines as DXF')
    .requiredOption(
      '--height <z>',
      "the height of the cut, in the scan's coordinates",
      parseNumber,
    ),
  '0.1 m',
).action(async (input: string, flags: FloorPlanSettings & { output: string }) => {
  const result = await inTerminal(flags, (options) =>
    exportFloorPlan(input, flags.output, options),
  );
  print(`${flags.output}: ${countsOf(result)}`);
});

export const sections = withCutFlags(
  new Command('sections')
    .description('cut cross-sections along a line, and write the points and traced lines as DXF')
    .requiredOption(
      '--line <x0,y0,x1,y1,...>',
      "the line's corners, in the scan's coordinates",
      parseLine,
    )
    .option('--interval <length>', 'between sections (default: about 10 m)', parseLength)
    .option('--width <length>', 'of each section (default: about 20 m)', parseLength)
    .option('--flat', 'draw the sections side by side, with heights along y'),
  '0.5 m',
).action(async (input: string, flags: CrossSectionSettings & { output: string }) => {
  const result = await inTerminal(flags, (options) =>
    exportCrossSections(input, flags.output, options),
  );
  print(`${flags.output}: ${result.sections} sections, with ${countsOf(result)}`);
});
