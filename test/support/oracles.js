/** Runs the independent readers that check what Stillpoint writes. */
import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { ORACLE_FOLDER } from '../../scripts/oracle-folder.js';

/** Always true in CI, so that a missing oracle fails its tests there instead of skipping them. */
export const hasOracles = Boolean(process.env.CI) || existsSync(join(ORACLE_FOLDER, 'bin/pdal'));

export const ORACLE_ENV = {
  ...process.env,
  PROJ_DATA: join(ORACLE_FOLDER, 'share/proj'),
  GDAL_DATA: join(ORACLE_FOLDER, 'share/gdal'),
  PROJ_NETWORK: 'OFF',
};

/** Runs a program such as `pdal` or `projinfo`, and resolves with its standard output. */
export async function oracle(program, ...args) {
  const path = join(ORACLE_FOLDER, 'bin', program);
  return (await promisify(execFile)(path, args, { env: ORACLE_ENV, maxBuffer: 1 << 28 })).stdout;
}

/** Runs Python source with `args` in `sys.argv`, and parses the JSON that it prints. */
export const python = async (source, ...args) =>
  JSON.parse(await oracle('python', '-c', source, ...args));
