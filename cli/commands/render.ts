import { Command, InvalidArgumentError, Option } from 'commander';
import { COLOURINGS, RAMP_NAMES, RENDER_VIEWS, renderScan } from '../../engine/node.ts';
import type { RenderScanOptions } from '../../engine/node.ts';
import { numbersIn, parseCorners, parseLength, wholeNumber, withInputFlags } from '../flags.ts';
import { inTerminal, print } from '../terminal.ts';

const side = wholeNumber(1, 65_535);

function parseRange(text: string): [number, number] {
  const [low, high, ...rest] = numbersIn(text);
  if (rest.length === 0 && low < high && Number.isFinite(high - low)) return [low, high];
  throw new InvalidArgumentError('Give two numbers, the lower first.');
}

function parseColour(text: string): number[] {
  const [red, green, blue] = Buffer.from(text.replace('#', ''), 'hex');
  if (/^#?[\da-f]{6}$/i.test(text)) return [red, green, blue];
  throw new InvalidArgumentError('Give six hexadecimal digits, such as ffffff.');
}

export const render = new Command('render')
  .description('draw every point of a scan into a picture, through a local Chromium')
  .argument('<input>', 'a file, a URL or the folder of a hierarchy')
  .requiredOption('-o, --output <file>', 'the .png or .pdf to write')
  .option('--width <pixels>', '(default: 1600)', side)
  .option('--height <pixels>', '(default: follows from the width)', side)
  .addOption(
    new Option('--view <name>', 'plan, north, east, south, west are true to scale')
      .choices(RENDER_VIEWS)
      .default('opening'),
  )
  .option(
    '--units-per-pixel <length>',
    "a true-scale view's scale, in the scan's unit",
    parseLength,
  )
  .option(
    '--wall <x0,y0,x1,y1>',
    'face this wall, true to scale, with its first end on the left',
    parseCorners,
  )
  .option(
    '--depth <length>',
    'how far before and behind the wall to draw (default: a tenth of it)',
    parseLength,
  )
  .option(
    '--scale <number>',
    'draw a sheet at this scale: 50 or 1:50 (default: the largest that fits)',
    (text) => parseLength(text.replace(/^1:/, '')),
  )
  .option('--paper <size>', 'draw a sheet: A4 to A0, Letter, Tabloid or "Arch D" (default: A3)')
  .option(
    '--orientation <name>',
    "the sheet's: landscape or portrait (default: whichever holds more)",
  )
  .option('--dots-per-inch <count>', "of the sheet's points (default: 200)", wholeNumber(25, 1200))
  .option('--title <text>', "the sheet's (default: the scan's name)")
  .option('--scale-bar', 'draw a scale bar (default: in true-scale views)')
  .option('--no-scale-bar', 'leave it out')
  .option('--colour <by>', `${COLOURINGS.join(', ')}, or the name of an attribute`)
  .addOption(new Option('--ramp <name>', 'the colours for heights or values').choices(RAMP_NAMES))
  .option('--range <low,high>', "the values at the ramp's ends", parseRange)
  .option('--background <rrggbb>', 'the colour behind the scan', parseColour);

withInputFlags(render, { header: false }).action(
  async (input: string, flags: RenderScanOptions & { output: string }) => {
    const { width, height, scale } = await inTerminal(flags, (options) =>
      renderScan(input, flags.output, options),
    );
    print(`${flags.output}: ${width} x ${height} ${scale ? `mm, at 1:${scale}` : 'pixels'}`);
  },
);
