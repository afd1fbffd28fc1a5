import { Command } from 'commander';
import { estimateNormals, removeOutliers, thinScan } from '../../engine/node.ts';
import type { JobOptions, ProcessedScan } from '../../engine/node.ts';
import { parseLength, parseNumber, parsePlace, threadsOption } from '../flags.ts';
import { wholeNumber, withInputFlags } from '../flags.ts';
import { inTerminal, print } from '../terminal.ts';

function withAction<Options extends JobOptions>(
  command: Command,
  run: (input: string, output: string, options: Options) => Promise<ProcessedScan>,
): Command {
  command
    .argument('<input>', 'a file or URL')
    .requiredOption('-o, --output <file>', 'the file to write: .still, or any format of `export`');
  return withInputFlags(command)
    .addOption(threadsOption())
    .action(async (input: string, flags: Options & { output: string }) => {
      const { points, removed } = await inTerminal(flags, (options) =>
        run(input, flags.output, options),
      );
      print(`${flags.output}: ${points} points${removed > 0 ? `, after removing ${removed}` : ''}`);
    });
}

const neighbours = wholeNumber(1, 100);

export const outliers = withAction(
  new Command('outliers')
    .description('write a scan without its stray points')
    .option(
      '--ratio <factor>',
      'drop a point this many times as far from its neighbours as they are apart',
      parseNumber,
    )
    .option(
      '--sigmas <count>',
      "or: drop a point whose distance to them is this far above the scan's mean",
      parseNumber,
    )
    .option(
      '--neighbours <count>',
      'how many to look at; without --ratio, as for --sigmas 2',
      neighbours,
    ),
  removeOutliers,
);

export const thin = withAction(
  new Command('thin')
    .description('write the points of a scan that lie a spacing apart')
    .requiredOption('--spacing <length>', "in the scan's unit", parseLength),
  thinScan,
);

export const normals = withAction(
  new Command('normals')
    .description('write a scan with a normal for each point')
    .option('--neighbours <count>', 'how many to fit each plane to (default: 16)', neighbours)
    .option(
      '--towards <x,y,z>',
      "the place that they face (default: up, or the scan's middle)",
      parsePlace,
    ),
  estimateNormals,
);
