/** Ground and then terrain from an airborne scan, beside PDAL's SMRF and GDAL writer. */
import { closeSync, openSync, rmSync, writeFileSync, writeSync } from 'node:fs';
import { landscape, ORIGIN } from '../../support/landscape.js';
import { lasFile } from '../../support/las-file.js';
import { hasOracles } from '../../support/oracles.js';
import { label } from '../bench.js';
import { timeCommand, timeOracle } from '../measure.js';

const POINTS_PER_SQUARE_METRE = 10;
const HEADER_BYTES = lasFile([]).length;

function writeScan(path, count) {
  const side = Math.sqrt(count / POINTS_PER_SQUARE_METRE);
  const grid = { offset: [...ORIGIN, 0] };
  const [file, header, batch] = [openSync(path, 'w'), lasFile([], grid), []];
  let written = 0;
  function flush() {
    written += batch.length;
    writeSync(file, lasFile(batch.splice(0), grid).subarray(HEADER_BYTES));
  }
  writeSync(file, header);
  for (const point of landscape(side, side, POINTS_PER_SQUARE_METRE)) {
    if (batch.push(point) === 50_000) flush();
  }
  flush();
  header.writeBigUInt64LE(BigInt(written), 247);
  // PDAL refuses point format 7 without the flag for WKT.
  header.writeUInt16LE(16, 6);
  writeSync(file, header, 0, HEADER_BYTES, 0);
  closeSync(file);
}

export default async function (bench) {
  const count = bench.small ? 200_000 : 20e6;
  const names = ['airborne.las', 'ground.las', 'terrain.tif', 'smrf.json'];
  const [scan, classed, raster, pipeline] = names.map((name) => bench.path(name));
  try {
    writeScan(scan, count);
    const ground = await timeCommand('ground', scan, '-o', classed);
    const grid = await timeCommand('grid', classed, '-o', raster, '--cell', '0.5');
    const seconds = ground.seconds + grid.seconds;
    const name = `ground, then terrain, of ${label(count)}`;
    bench.report(`${name}, peak memory`, Math.max(ground.megabytes, grid.megabytes), {
      unit: ' MB',
      detail: { groundSeconds: ground.seconds, gridSeconds: grid.seconds },
    });
    if (!hasOracles) return;

    const surface = { resolution: 0.5, output_type: 'idw', window_size: 6 };
    const stages = [
      scan,
      { type: 'filters.smrf' },
      { type: 'writers.las', filename: classed, forward: 'all' },
      { type: 'writers.gdal', filename: raster, where: 'Classification == 2', ...surface },
    ];
    writeFileSync(pipeline, JSON.stringify(stages));
    const peer = await timeOracle('pdal', ['pipeline', pipeline]);
    bench.report(`${name}, against PDAL`, peer.seconds / seconds, {
      unit: 'x',
      least: 5,
      detail: { seconds, peerSeconds: peer.seconds, peerMegabytes: peer.megabytes },
    });
  } finally {
    for (const path of [scan, classed, raster, pipeline]) rmSync(path, { force: true });
  }
}
