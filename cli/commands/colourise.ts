import { Command } from 'commander';
import { colouriseScan } from '../../engine/node.ts';
import type { ColouriseScanOptions } from '../../engine/node.ts';
import { withInputFlags } from '../flags.ts';
import { inTerminal, print, printJson } from '../terminal.ts';

export const colourise = new Command('colourise')
  .description("colour a scan's points from the photographs that see them")
  .argument('<input>', 'the scan: a file or URL')
  .requiredOption('-o, --output <file>', 'the .still archive to write')
  .option(
    '--panoramas <table>',
    "also use the panoramas of a table of poses, beside the scan's own",
  )
  .option('--json', 'print the counts as JSON');

withInputFlags(colourise).action(
  async (input: string, flags: ColouriseScanOptions & { output: string; json?: boolean }) => {
    const report = await inTerminal(flags, (options) =>
      colouriseScan(input, flags.output, options),
    );
    if (flags.json) return printJson(report);
    print(
      `${flags.output}: ${report.points} points, of which a photograph sees ${report.coloured}`,
    );
  },
);
