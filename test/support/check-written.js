/** Has laspy, PDAL, GDAL and ezdxf check the files that Stillpoint writes, all in one process. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';
import { ORACLE_FOLDER } from '../../scripts/oracle-folder.js';
import { ORACLE_ENV } from './oracles.js';
import { convert } from './read-back.js';
import { blobSource } from './scans.js';

const SCRIPT = fileURLToPath(new URL('check-written.py', import.meta.url));

/**
 * Writes each scan as LAS and in its `formats`, and gives what the readers found under "NAME FORMAT".
 * `writeMore(stem)` may write further formats. The readers check one scan while the next is written.
 */
export async function checkWritten(scans, folder) {
  const options = { env: ORACLE_ENV };
  const reader = spawn(join(ORACLE_FOLDER, 'bin/python'), [SCRIPT], options);
  await once(reader, 'spawn');
  const printed = Promise.all([text(reader.stdout), text(reader.stderr)]);
  try {
    for (const { name, las, source = blobSource(las), formats, writeMore } of scans) {
      const stem = join(folder, name.replace(/\W/g, '-'));
      writeFileSync(`${stem}.las`, las ?? (await convert(source, 'las')).file);
      for (const format of formats)
        writeFileSync(`${stem}.${format}`, (await convert(source, format)).file);
      const more = (await writeMore?.(stem)) ?? [];
      reader.stdin.write(`${JSON.stringify([name, stem, [...formats, ...more]])}\n`);
    }
  } finally {
    reader.stdin.end();
  }
  const [found, errors] = await printed;
  if (!found) throw new Error(errors);
  return new Map(Object.entries(JSON.parse(found)));
}

export function expectLaz(found) {
  expect(found).toMatchObject({ sameRecords: true, differInPdal: [] });
  expect(found.sizeRatio).toBeLessThan(1.01);
}

export function expectCopc(found, points) {
  const counts = { readAsLaz: points, pdalPoints: points, inBox: found.expectedInBox };
  expect(found).toMatchObject({ sameRecords: true, faults: [], statesTimes: true, ...counts });
  expect([6, 7, 8]).toContain(found.pointFormat);
  expect(found.levels.reduce((sum, count) => sum + count)).toBe(points);
  expect(found.rootCover).toBeGreaterThan(0.999);
  expect(found.pdalOffset).toBeLessThan(1e-8);
}

export function expectE57(found, points) {
  expect(found).toMatchObject({ points });
  // In steps of the LAS file, which may have rounded.
  expect(found.offset).toBeLessThan(0.51);
  expect(found.red ?? 0).toBeLessThan(0.01);
  expect(found.intensity ?? 0).toBeLessThan(0.01);
}
