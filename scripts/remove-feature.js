// node scripts/remove-feature.js NAME... [--quick | --browser] [--tsc PROGRAM] [-- VITEST-OPTIONS]
// Shows that features can be removed: deletes their folders and their lines in the registries from
// a scratch copy, then type-checks it, builds it and runs the tests that need no browser.
// --quick builds only the page and runs no test, and --browser also runs those in browsers.
// The checkout itself is never changed.
import { execFileSync, spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const FOLDERS = ['engine/features', 'app/features', 'test/features'];
/** The page needs no registry, as it finds its features by their folders. */
const REGISTRIES = ['index', 'node', 'tasks', 'saved-features', 'file-types'].map(
  (name) => `engine/${name}.ts`,
);

const end = process.argv.includes('--') ? process.argv.indexOf('--') : Infinity;
const { positionals: names, values } = parseArgs({
  args: process.argv.slice(2, end),
  allowPositionals: true,
  options: { quick: { type: 'boolean' }, browser: { type: 'boolean' }, tsc: { type: 'string' } },
});
const known = new Set(FOLDERS.flatMap((folder) => fs.readdirSync(join(ROOT, folder))));
if (names.length === 0 || !names.every((name) => known.has(name))) {
  console.error(`Name one or more of the features: ${[...known].sort().join(', ')}.`);
  process.exit(2);
}

const isRemoved = (path) =>
  FOLDERS.some((folder) => names.some((name) => path.startsWith(`${folder}/${name}/`)));
const listing = ['ls-files', '-z', '--cached', '--others', '--exclude-standard'];
const files = execFileSync('git', listing, { cwd: ROOT, encoding: 'utf8' })
  .split('\0')
  .filter((path) => fs.lstatSync(join(ROOT, path), { throwIfNoEntry: false })?.isFile());
const read = (path) => fs.readFileSync(join(ROOT, path), 'utf8');

/** A command goes with the feature whose function it calls. */
function isRemovedCommand(path) {
  if (!path.startsWith('cli/commands/')) return false;
  const apis = files.filter((own) => isRemoved(own) && own.endsWith('/node/api.ts'));
  const exports = /^export (?:const|(?:async )?function) (\w+)/gm;
  return apis.some((api) =>
    [...read(api).matchAll(exports)].some(([, name]) => read(path).includes(` ${name}(`)),
  );
}

function withoutFeatures(registry) {
  return names.reduce((text, name) => {
    const path = `'\\./features/${name}/[^']*'`;
    const entry = new RegExp(`^(export [^;]*${path};|.*${path}\\),)\\n`, 'gm');
    if (text.match(entry)?.length > 1) throw new Error(`${registry} names ${name} more than once.`);
    return text.replace(entry, '');
  }, read(registry));
}

/** Tests are not type-checked, and those in a browser take long, so their text is searched. */
function checkOtherTests() {
  const apis = files.filter((path) => isRemoved(path) && /^engine\/.*\/api\.ts$/.test(path));
  const exports = /^export (?:(?:const|(?:async )?function) (\w+)|\{([^}]*)\})/gm;
  const exported = apis.flatMap((path) =>
    [...read(path).matchAll(exports)].flatMap(([, one, list]) => (one ?? list).match(/\w+/g)),
  );
  const traces = [
    ...names.map((name) => `features/${name}/`),
    ...exported.map((own) => `api.${own}(`),
  ];
  const tests = files.filter((path) => /^test\/(core|features|support)\/.*\.js$/.test(path));
  for (const path of tests.filter((own) => !isRemoved(own))) {
    const trace = traces.find((own) => read(path).includes(own));
    if (trace) throw new Error(`${path} still uses ${trace}`);
  }
}

const copy = fs.mkdtempSync(join(tmpdir(), 'stillpoint-without-'));

function run(step, program, ...args) {
  console.log(`Without ${names.join(', ')}: ${step}`);
  const { status } = spawnSync(program, args, { cwd: copy, stdio: 'inherit' });
  if (status !== 0) throw new Error(`Without ${names.join(', ')}, the ${step} failed.`);
}

try {
  for (const path of files.filter((own) => !isRemoved(own) && !isRemovedCommand(own))) {
    fs.cpSync(join(ROOT, path), join(copy, path));
  }
  fs.symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'), 'junction');
  for (const path of REGISTRIES) fs.writeFileSync(join(copy, path), withoutFeatures(path));
  checkOtherTests();
  const node = process.execPath;
  run('type check', ...(values.tsc ? [values.tsc] : [node, 'node_modules/typescript/bin/tsc']));
  run('build', node, 'scripts/build.js', ...(values.quick ? ['app'] : ['cli', 'app', 'lib']));
  if (!values.quick) {
    // The product's tests are of all its features together.
    const tests = files
      .filter((path) => /^test\/(core|features)\/.*\.test\.js$/.test(path) && !isRemoved(path))
      .filter((path) => values.browser || !path.includes('.browser.'));
    const options = process.argv.slice(end + 1);
    run('test run', node, 'node_modules/vitest/vitest.mjs', 'run', ...tests, ...options);
  }
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  fs.rmSync(copy, { recursive: true, force: true });
}
