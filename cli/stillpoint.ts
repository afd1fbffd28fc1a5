import { Command } from 'commander';
import { version } from '../package.json';
import { printable } from './terminal.ts';

/** Each module in `commands/` exports one subcommand. */
const commands = import.meta.glob<Record<string, unknown>>('./commands/*.ts', { eager: true });

const program = new Command('stillpoint')
  .description('Inspect, build, view and publish laser scans of any size.')
  .version(version);
for (const exported of Object.values(commands).flatMap((module) => Object.values(module))) {
  if (exported instanceof Command) program.addCommand(exported);
}

try {
  await program.parseAsync();
} catch (error) {
  const message = error instanceof Error ? error.message : String(error);
  process.stderr.write(`stillpoint: ${printable(message)}\n`);
  process.exitCode = 1;
}
