// Builds the parts named on the command line, or all of them: cli, app, lib and types.
import { execFileSync } from 'node:child_process';
import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';
import { licenceNotices } from './licence-notices.js';
import { packWorker } from './pack-worker.js';
import { sealDeclarations } from './seal-declarations.js';

const path = (relative) => fileURLToPath(new URL(`../${relative}`, import.meta.url));

async function bundle(folder, part) {
  const { plugin, text } = licenceNotices();
  await build({
    configFile: path(`${folder}/vite.config.ts`),
    logLevel: 'warn',
    plugins: [plugin, part === 'lib' && packWorker([plugin])],
    worker: { plugins: () => [plugin] },
  });
  writeFileSync(path(`dist/${part}/third-party-licences.txt`), text());
}

const PARTS = {
  async cli() {
    await bundle('cli', 'cli');
    chmodSync(path('dist/cli/stillpoint.js'), 0o755);
  },
  app: () => bundle('app', 'app'),
  lib: () => bundle('engine', 'lib'),
  types() {
    rmSync(path('dist/types'), { recursive: true, force: true });
    const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
    execFileSync(process.execPath, [tsc, '-p', path('tsconfig.types.json')], { stdio: 'inherit' });
    sealDeclarations(path('dist/types'));
  },
};

const named = process.argv.slice(2);
for (const name of named.length > 0 ? named : Object.keys(PARTS)) await PARTS[name]();
