// npm run bench -- [SUITE...] [--small] [--json FILE] [--folder FOLDER]
// A suite is a module in suites/ whose default export takes a `Bench`. One that exports
// `onRequest = true` runs only when it is named.
import { readdirSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { Bench } from './bench.js';

const { positionals: named, values } = parseArgs({
  allowPositionals: true,
  options: {
    small: { type: 'boolean', default: false },
    json: { type: 'string' },
    folder: { type: 'string', default: join(tmpdir(), 'stillpoint-bench') },
  },
});
const all = readdirSync(new URL('suites', import.meta.url)).map((file) => file.slice(0, -3));
const unknown = named.filter((name) => !all.includes(name));
if (unknown.length > 0) {
  console.error(`No suite is called ${unknown.join(', ')}. The suites: ${all.join(', ')}.`);
  process.exit(2);
}

const bench = new Bench(values.folder, values.small);
const machine = {
  cpu: cpus()[0].model,
  cores: cpus().length,
  bytes: totalmem(),
  node: process.version,
};
const json = values.json ?? bench.path('results.json');
for (const name of named.length > 0 ? named : all) {
  const suite = await import(`./suites/${name}.js`);
  if (suite.onRequest && named.length === 0) continue;
  console.log(`\n# ${name}`);
  try {
    await suite.default(bench);
  } catch (error) {
    console.error(error);
    bench.rows.push({ what: name, failed: error.message });
    process.exitCode = 1;
  }
  writeFileSync(json, JSON.stringify({ machine, small: values.small, rows: bench.rows }, null, 2));
}
console.log(`\nThe same as JSON: ${json}. Generated scans stay in ${values.folder}.`);
