// Compiles kernels/ into engine/tree/kernel-binary.ts. The result is kept in the repository, so
// that no bundler or test runner needs a plugin; --check fails if it is out of date.
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import asc from 'assemblyscript/asc';

const root = fileURLToPath(new URL('..', import.meta.url));
const target = new URL('../engine/tree/kernel-binary.ts', import.meta.url);
const flags = '-O3 --converge --noAssert --runtime stub --enable simd --use abort='.split(' ');

let binary;
const { error, stderr } = await asc.main(
  ['kernels/index.ts', '--baseDir', root, '-o', 'out.wasm', ...flags],
  {
    writeFile: (name, content) => (binary = content),
  },
);
if (error) {
  console.error(stderr.toString());
  process.exit(1);
}

const source = `// Generated from kernels/ by \`npm run kernels\`. Do not edit.
export const KERNEL_BASE64: string =
  '${Buffer.from(binary).toString('base64')}';
`;
if (!process.argv.includes('--check')) writeFileSync(target, source);
else if (readFileSync(target, 'utf8').replaceAll('\r\n', '\n') !== source) {
  console.error('engine/tree/kernel-binary.ts is out of date: run `npm run kernels`.');
  process.exit(1);
}
