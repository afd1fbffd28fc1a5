import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';

export const COMMAND = fileURLToPath(new URL('../../dist/cli/stillpoint.js', import.meta.url));

/**
 * Runs the built command. Resolves with its exit code and output, whatever the code.
 * It meets no TLS here, and extra certificates would make every start of Node slower.
 */
export const stillpoint = (...args) =>
  new Promise((resolve) =>
    execFile(
      process.execPath,
      [COMMAND, ...args],
      { maxBuffer: 1 << 26, env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined } },
      (error, stdout, stderr) =>
        resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    ),
  );

/** A folder that is removed when the test file ends. Call it at the top of the file. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'stillpoint-test-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}
