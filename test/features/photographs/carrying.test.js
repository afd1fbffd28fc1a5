/** Photographs go from an E57 file into trees, and from either into another E57 file. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { buildTree } from '../../../engine/building/build-tree.ts';
import { treeInputs } from '../../../engine/building/tree-input.ts';
import { photographsOfPlan, photographsOfTree } from '../../../engine/reading/photograph-refs.ts';
import { faultOfTrees } from '../../../engine/store/manifest-schema.ts';
import { SegmentList } from '../../../engine/store/segment-sink.ts';
import { storedTree, storeOfSegments } from '../../../engine/store/stored-trees.ts';
import { temporaryFolder } from '../../support/command.js';
import { corpusPath, hasCorpus } from '../../support/corpus.js';
import { writeE57 } from '../../support/e57-file.js';
import { exportOf, sceneOf } from '../../support/exports.js';
import { hasOracles, oracle } from '../../support/oracles.js';
import { convert } from '../../support/read-back.js';
import { blobSource, buildScan, inspect, pool, run } from '../../support/scans.js';
import { imageXml, markedScan } from './marked-scan.js';

const folder = temporaryFolder();
const { png, scans, images, photographs } = markedScan();

function fileOf(options) {
  const path = join(folder, 'marked.e57');
  writeE57(path, scans, { images, about: { coordinateMetadata: 'EPSG:25832' }, ...options });
  return readFileSync(path);
}

const listed = async (file, options) =>
  photographsOfPlan((await inspect(blobSource(file), options)).plan);
const bytesOf = async (photograph) =>
  Buffer.from((await run('image.read', { photograph }, { rank: 'detail' })).image);
const near = (numbers, digits = 6) => numbers.map((own) => expect.closeTo(own, digits));

async function expectAll(found, moved = (position) => position, digits = 6) {
  expect(found.map(({ name, station }) => [name, station])).toEqual(
    photographs.map(({ name }) => [name, 0]),
  );
  for (const [index, own] of found.entries()) {
    expect(own.pose.translation).toEqual(near(moved(photographs[index].position), digits));
    expect((await bytesOf(own)).equals(png)).toBe(true);
  }
}

test('a tree keeps the photographs of its source, as does a tree that is built from it', async () => {
  const tree = await buildScan(blobSource(fileOf()));
  await expectAll(photographsOfTree(tree));
  expect(faultOfTrees(JSON.parse(JSON.stringify([tree.info])))).toBeUndefined();

  const segmentList = new SegmentList({ kind: 'memory' });
  const [input] = await treeInputs(pool, [tree]);
  const info = await buildTree(pool, input, { segmentList, spillFolder: folder, holdBytes: 1e8 });
  await expectAll(photographsOfTree(storedTree(info, storeOfSegments(segmentList))));
});

test('the cameras turn with a scan whose up axis is stated', async () => {
  await expectAll(await listed(fileOf(), { up: 'y' }), ([x, y, z]) => [x, -z, y]);
});

describe('an E57 export', () => {
  test('keeps the bytes, cameras and poses of images', async () => {
    const source = fileOf();
    const { file, warnings } = await convert(blobSource(source), 'e57');
    const [before, after] = [await listed(source), await listed(file)];
    await expectAll(after);
    expect(after.map(({ camera }) => camera)).toEqual(before.map(({ camera }) => camera));
    expect(after[1].camera.distortion).toMatchObject({ K1: -0.1, FX: 410, WIDTH: 720 });
    expect(after.map(({ pose }) => pose.rotation)).toEqual(
      before.map(({ pose }) => near(pose.rotation)),
    );
    expect(warnings).toEqual([]);
    if (!hasOracles) return;
    // PDAL's libE57Format checks every blob's section as it opens the file.
    writeFileSync(join(folder, 'out.e57'), file);
    const { summary } = JSON.parse(await oracle('pdal', 'info', '--summary', `${folder}/out.e57`));
    expect(summary.num_points).toBe(12);
  });

  test('takes the cameras along with a scan that is moved or converted', async () => {
    const scene = await sceneOf(await buildScan(blobSource(fileOf())));
    const converted = await exportOf(scene, 'e57', { toCrs: 'EPSG:4647' });
    await expectAll(await listed(converted.file), ([x, y, z]) => [x + 32e6, y, z], 3);

    scene.datasets[0].update({ transform: [0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1, 0, 5, 6, 7, 1] });
    const after = await listed((await exportOf(scene, 'e57')).file);
    await expectAll(after, ([x, y, z]) => [5 - y, 6 + x, 7 + z]);
    const [a, b, c, d, e, f, ...last] = (await listed(fileOf()))[0].pose.rotation;
    expect(after[0].pose.rotation).toEqual(near([-d, -e, -f, a, b, c, ...last]));
  });

  test.runIf(hasCorpus)(
    "keeps another program's images of every kind, and their notes",
    async () => {
      const source = readFileSync(corpusPath('../reference/photos/tiny_pc_and_images.e57'));
      const after = await listed((await convert(blobSource(source), 'e57')).file);
      expect(after.map(({ camera, image }) => [camera.projection, image.byteLength])).toEqual([
        ['none', 7722],
        ['spherical', 1073],
        ['pinhole', 1073],
        ['cylindrical', 1073],
      ]);
      expect(after[1].notes).toMatchObject({ description: 'desc', sensorVendor: 'vendor' });
      expect((await bytesOf(after[0])).subarray(-2)).toEqual(Buffer.from([0xff, 0xd9]));
    },
  );
});

describe('a damaged photograph costs only itself', () => {
  test('when its description is wrong', async () => {
    const editXml = (xml) => xml.replace(/(type="Blob" fileOffset=")\d+/, '$19999999');
    const { plan } = await inspect(blobSource(fileOf({ editXml })));
    expect(plan.photographs).toHaveLength(3);
    expect(plan.warnings).toEqual([
      'the photograph "pinhole" lies beyond the end of the file, and is left out',
    ]);
  });

  test('when its bytes fail their checksum', async () => {
    // It is long enough to have a page of the file to itself.
    const long = imageXml('pinhole', images[0].pose, Buffer.alloc(4000));
    const file = fileOf({ images: images.with(0, long) });
    file[(await listed(file))[0].image.at + 1100] ^= 1;
    const { info } = await buildScan(blobSource(file));
    expect([info.points, info.photographs.length]).toEqual([12, 3]);
    const { warnings } = await convert(blobSource(file), 'e57');
    expect(warnings).toEqual([expect.stringMatching(/"pinhole" is left out, .* checksum/)]);
  });
});
