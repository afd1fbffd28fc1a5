// node laz-perf-share.js FILE POINTS: decodes the first points of a LAZ file with laz-perf.
import { readFileSync } from 'node:fs';
import { createLazPerf } from 'laz-perf';

const [file, points] = [readFileSync(process.argv[2]), Number(process.argv[3])];
const module = await createLazPerf();
const input = module._malloc(file.length);
module.HEAPU8.set(file, input);
const reader = new module.LASZip();
reader.open(input, file.length);
const record = module._malloc(reader.getPointLength());
for (let point = 0; point < points; point++) reader.getPoint(record);
