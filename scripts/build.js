// Builds the parts named on the command line, or all of them: cli, app, lib and types.
import { execFileSync } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';

const path = (relative) => fileURLToPath(new URL(`../${relative}`, import.meta.url));
const bundle = (folder) =>
  build({ configFile: path(`${folder}/vite.config.ts`), logLevel: 'warn' });

const PARTS = {
  async cli() {
    await bundle('cli');
    chmodSync(path('dist/cli/stillpoint.js'), 0o755);
  },
  app: () => bundle('app'),
  lib: () => bundle('engine'),
  types() {
    const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
    execFileSync(process.execPath, [tsc, '-p', path('tsconfig.types.json')], { stdio: 'inherit' });
  },
};

const named = process.argv.slice(2);
for (const name of named.length > 0 ? named : Object.keys(PARTS)) await PARTS[name]();
