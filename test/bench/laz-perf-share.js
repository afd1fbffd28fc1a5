// node laz-perf-share.js FILE POINTS: decodes the first points of a LAZ file with laz-perf.
import { readFileSync } from 'node:fs';
import { openInLazPerf } from '../support/laz-perf.js';

const [file, points] = [readFileSync(process.argv[2]), Number(process.argv[3])];
const { module, reader } = await openInLazPerf(file);
const record = module._malloc(reader.getPointLength());
for (let point = 0; point < points; point++) reader.getPoint(record);
