import { Command, InvalidArgumentError } from 'commander';
import { exportScan } from '../../engine/node.ts';
import type { ExportScanOptions } from '../../engine/node.ts';
import { parseBox, threadsOption, withInputFlags } from '../flags.ts';
import { inTerminal, print } from '../terminal.ts';

function parseSize(text: string): number {
  if (Number.isFinite(Number(text)) && Number(text) > 0) return Number(text);
  throw new InvalidArgumentError('Give a number above 0.');
}

export const exportCommand = new Command('export')
  .description('write the points of scans as LAS, LAZ, COPC, E57, PLY or CSV')
  .argument('<inputs...>', 'files or URLs, which are merged')
  .requiredOption(
    '-o, --output <file>',
    'the file to write: .las, .laz, .copc.laz, .e57, .ply or .csv',
  )
  .option('--box <x0,y0,z0,x1,y1,z1>', 'only the points in this box, its faces included', parseBox)
  .option('--polygon <file>', 'only the points in the polygons of this GeoJSON or WKT file')
  .option('--to-crs <system>', 'convert the points to this system: EPSG:25832, WKT or PROJ')
  .option('--tile-size <size>', 'write square tiles, each named after its corner', parseSize)
  .addOption(threadsOption());

withInputFlags(exportCommand).action(
  async (inputs: string[], flags: ExportScanOptions & { output: string }) => {
    const { points, tiles = [{ file: flags.output, points }] } = await inTerminal(
      flags,
      (options) => exportScan(inputs, flags.output, options),
    );
    for (const own of tiles) print(`${own.file}: ${own.points} points`);
  },
);
