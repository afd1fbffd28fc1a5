// Builds the parts named on the command line, or all of them: cli, app, lib and types.
import { chmodSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';
import { licenceNotices } from './licence-notices.js';
import { modelLibraries } from './model-libraries.js';
import { packWorker } from './pack-worker.js';
import { sharedData, withoutDefaultBrotliBinary } from './shared-data.js';
import { stripShaders } from './strip-shaders.js';

const path = (relative) => fileURLToPath(new URL(`../${relative}`, import.meta.url));

/** WebKit runs a worker's entry a second time if one of the worker's chunks imports it. */
const entryStaysAlone = {
  name: 'entry-stays-alone',
  generateBundle(options, files) {
    const chunks = Object.values(files).filter(({ type }) => type === 'chunk');
    for (const { fileName, imports, dynamicImports } of chunks) {
      const entry = [...imports, ...dynamicImports].find((name) => files[name]?.isEntry);
      if (entry) this.error(`${fileName} imports ${entry}, which is the entry of its worker.`);
    }
  },
};

async function bundle(folder, part) {
  const { plugin, text } = licenceNotices();
  const { link, emit, modules } = sharedData();
  // The command is one build, whose threads share their chunks already.
  const plugins = [plugin, stripShaders, withoutDefaultBrotliBinary, part !== 'cli' && link];
  plugins.push(modelLibraries(part === 'cli'));
  await build({
    configFile: path(`${folder}/vite.config.ts`),
    logLevel: 'warn',
    plugins: [...plugins, emit, part === 'lib' && packWorker(plugins, modules)],
    worker: { plugins: () => [...plugins, entryStaysAlone] },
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
  types: async () => (await import('./declarations.js')).buildDeclarations(),
};

const named = process.argv.slice(2);
for (const name of named.length > 0 ? named : Object.keys(PARTS)) await PARTS[name]();
