import { Command, InvalidArgumentError, Option } from 'commander';
import { classifyGround, exportContours, exportGrid, SURFACES } from '../../engine/node.ts';
import type { ContourOptions, GridOptions, GroundOptions } from '../../engine/node.ts';
import { parseLength, threadsOption, withInputFlags } from '../flags.ts';
import { inTerminal, print } from '../terminal.ts';

type Flags<Options> = Options & { output: string };

function parseGap(text: string): number {
  if (text.trim() && Number.isFinite(Number(text)) && Number(text) >= 0) return Number(text);
  throw new InvalidArgumentError('Give a length, such as 0.5.');
}

const commandOf = (name: string, description: string, output: string): Command =>
  new Command(name)
    .description(description)
    .argument('<input>', 'a file or URL')
    .requiredOption('-o, --output <file>', output);

const withCellFlags = (command: Command): Command =>
  command
    .option(
      '--cell <length>',
      "the side of a cell, in the scan's unit (default: about 0.5 m)",
      parseLength,
    )
    .option('--max-gap <length>', 'the widest gap in the ground to fill (default: 50 m)', parseGap);

export const ground = commandOf(
  'ground',
  'find the ground, and write the scan with class 2 for it',
  'the file to write, in any format of `export`',
).option('--height-above-ground', 'add the attribute heightAboveGround');

export const grid = withCellFlags(
  commandOf(
    'grid',
    'write the terrain, or another surface, as a GeoTIFF',
    'the .tif file to write',
  ),
).addOption(
  new Option('--surface <name>', 'what the cells hold (default: ground)').choices(SURFACES),
);

export const contours = withCellFlags(
  commandOf(
    'contours',
    "write the ground's contour lines",
    'the file to write: .dxf, .geojson or .shp',
  ),
)
  .option(
    '--interval <height>',
    "between lines, in the scan's unit (default: about 0.5 m)",
    parseLength,
  )
  .option('--no-smooth', 'keep every corner, and rings around a single cell');

for (const command of [ground, grid, contours]) withInputFlags(command).addOption(threadsOption());

ground.action(async (input: string, flags: Flags<GroundOptions>) => {
  const count = await inTerminal(flags, (options) => classifyGround(input, flags.output, options));
  print(`${flags.output}: ${count.points} points, of which ${count.ground} are ground`);
});

grid.action(async (input: string, flags: Flags<GridOptions>) => {
  const { width, height, cell, maxGap } = await inTerminal(flags, (options) =>
    exportGrid(input, flags.output, options),
  );
  const gaps = maxGap ? `, with gaps in the ground filled up to ${maxGap}` : '';
  print(`${flags.output}: ${width} by ${height} cells of ${cell}${gaps}`);
});

contours.action(async (input: string, flags: Flags<ContourOptions>) => {
  const { lines, interval } = await inTerminal(flags, (options) =>
    exportContours(input, flags.output, options),
  );
  print(`${flags.output}: ${lines} lines at an interval of ${interval}`);
});
