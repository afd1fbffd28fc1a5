import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { stationsIn } from '../../../engine/features/stations/station-list.ts';
import { corpusPath, hasCorpus } from '../../support/corpus.js';
import { sceneOf } from '../../support/exports.js';
import { blobSource, buildScan } from '../../support/scans.js';

const datasetOf = async (content) =>
  (await sceneOf(await buildScan(blobSource(content)))).datasets[0];
const placesOf = (dataset) => stationsIn(dataset).map(({ name, position }) => [name, position]);

const block = (scanner, translation) =>
  ['1', '2', scanner, '1 0 0', '0 1 0', '0 0 1', '1 0 0 0', '0 1 0 0', '0 0 1 0']
    .concat(`${translation} 1`, '1 2 3 0.5', '4 5 6 0.5\n')
    .join('\n');

test('a PTX station stands where its matrix or its own line says, and follows its scan', async () => {
  const dataset = await datasetOf(
    block('0 0 0', '0 0 0') + block('0 0 0', '7 8 9') + block('3 2 1', '0 0 0'),
  );
  expect(placesOf(dataset)).toEqual([
    ['Scan 1', [0, 0, 0]],
    ['Scan 2', [7, 8, 9]],
    ['Scan 3', [3, 2, 1]],
  ]);
  dataset.update({ transform: [0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1, 0, 10, 0, 0, 1] });
  expect(placesOf(dataset)[1]).toEqual(['Scan 2', [2, 7, 9]]);
});

test('stations whose points were posed before they were written have no place', async () => {
  expect(placesOf(await datasetOf(block('0 0 0', '0 0 0').repeat(2)))).toEqual([
    ['Scan 1', undefined],
    ['Scan 2', undefined],
  ]);
});

test.runIf(hasCorpus)("a real PTX file's station is at the place in its header", async () => {
  const file = readFileSync(corpusPath('ptx/complex-transform.ptx'));
  const header = String(file).split('\n')[2].trim().split(' ').map(Number);
  expect(placesOf(await datasetOf(file))).toEqual([['Scan 1', header]]);
});
