// Follows the guides in the built page, and writes their screenshots into docs/images, and then those
// of the reference. Further arguments go to Vitest, such as `-t terrain` for one guide alone.
import { spawnSync } from 'node:child_process';

if (!process.env.STILLPOINT_CORPUS) {
  console.error('The guides need real scans. Set STILLPOINT_CORPUS to their folder.');
  process.exit(1);
}
const tests = ['five-minute-start', 'guides'].map((name) => `test/product/${name}.browser.test.js`);
const { status } = spawnSync(
  process.execPath,
  ['node_modules/vitest/vitest.mjs', 'run', ...tests, ...process.argv.slice(2)],
  {
    cwd: new URL('../..', import.meta.url),
    env: { ...process.env, STILLPOINT_MANUAL_PICTURES: '1' },
    stdio: 'inherit',
  },
);
if (status !== 0) process.exit(status ?? 1);
if (process.argv.length === 2) await import('./reference-pictures.js');
