import { Command } from 'commander';
import { measureVolumes } from '../../engine/node.ts';
import type { MeasureVolumesOptions, VolumeBase } from '../../engine/node.ts';
import { includeUnmeasuredOption, parseNumber, threadsOption, withInputFlags } from '../flags.ts';
import { inTerminal, print, printJson } from '../terminal.ts';

const parseBase = (text: string): VolumeBase =>
  text === 'fitted' || text === 'lowest' ? text : parseNumber(text);

export const volume = new Command('volume')
  .description('measure what lies above and below a base, within polygons')
  .argument('<input>', 'a file or URL')
  .requiredOption('--polygon <file>', 'a GeoJSON or WKT file; each polygon is measured')
  .option(
    '--base <base>',
    'fitted (to the corners), lowest (corner), or a height (default: fitted)',
    parseBase,
  )
  .option('--json', 'print the figures as JSON')
  .addOption(includeUnmeasuredOption())
  .addOption(threadsOption());

withInputFlags(volume).action(
  async (input: string, flags: MeasureVolumesOptions & { json?: boolean }) => {
    const report = await inTerminal(flags, (options) => measureVolumes(input, options));
    if (flags.json) return printJson(report);
    const rounded = (value: number): number => Number(value.toPrecision(6));
    const unit = report.unit ? `in cubic ${report.unit}` : 'in an unknown unit';
    report.volumes.forEach(({ cut, fill, points, coverage }, index) =>
      print(
        `polygon ${index + 1}: cut ${rounded(cut)}, fill ${rounded(fill)} (${unit}), from ${points} points that cover ${Math.round(100 * coverage)}%`,
      ),
    );
  },
);
