// Compiles kernels/ into modules of the engine. They are kept in the repository, so that no
// bundler or test runner needs a plugin; --check fails if one is out of date. Folders named on the
// command line are the only ones compiled.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import asc from 'assemblyscript/asc';

const MODULES = [
  { folder: 'kernels', target: 'engine/points/worker/kernel-binary.ts', name: 'KERNEL_BASE64' },
  { folder: 'kernels/laz', target: 'engine/formats/laz/decoder-binary.ts', name: 'LAZ_BASE64' },
  {
    folder: 'kernels/laz/encoder',
    target: 'engine/formats/laz/writer/worker/encoder-binary.ts',
    name: 'LAZ_ENCODER_BASE64',
  },
  {
    folder: 'kernels/fields',
    target: 'engine/formats/table/kernel-binary.ts',
    name: 'FIELD_KERNEL_BASE64',
  },
  {
    folder: 'kernels/copc',
    target: 'engine/formats/copc/writer/worker/kernel-binary.ts',
    name: 'COPC_KERNEL_BASE64',
  },
  {
    folder: 'kernels/terrain',
    target: 'engine/features/terrain/worker/kernel-binary.ts',
    name: 'TERRAIN_KERNEL_BASE64',
  },
];

const named = process.argv.slice(2).filter((argument) => !argument.startsWith('--'));
const root = fileURLToPath(new URL('..', import.meta.url));
const flags = '-O3 --converge --noAssert --runtime stub --enable simd --use abort='.split(' ');

async function compile(folder) {
  let binary;
  const { error, stderr } = await asc.main(
    [`${folder}/index.ts`, '--baseDir', root, '-o', 'out.wasm', ...flags],
    { writeFile: (name, content) => (binary = content) },
  );
  if (!error) return binary;
  console.error(stderr.toString());
  process.exit(1);
}

for (const { folder, target, name } of MODULES) {
  if (named.length > 0 && !named.includes(folder)) continue;
  const binary = await compile(folder);
  const loops = WebAssembly.Module.exports(new WebAssembly.Module(binary))
    .filter(({ kind }) => kind === 'function')
    .map((own) => `'${own.name}'`);
  const source = `// Generated from ${folder}/ by \`npm run kernels\`. Do not edit.
export const ${name}: string =
  '${Buffer.from(binary).toString('base64')}';
// prettier-ignore
export type LoopName = ${loops.join(' | ')};
`;
  const path = join(root, target);
  if (!process.argv.includes('--check')) writeFileSync(path, source);
  else if (readFileSync(path, 'utf8').replaceAll('\r\n', '\n') !== source) {
    console.error(`${target} is out of date: run \`npm run kernels\`.`);
    process.exit(1);
  }
}
