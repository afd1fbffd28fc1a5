/** The same jobs by this checkout and by the built release that STILLPOINT_RELEASE names, in turns. */
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, setCamera, settle } from '../../support/browser.js';
import { startUpBytes } from '../../support/start-up.js';
import { timeDrop, timeOrbit, VIEWPORT, withBrowser } from '../in-browser.js';
import { median, timeCommandIn } from '../measure.js';
import { siteCameras, timeMove } from '../site-cameras.js';

const MOST = 1.05;
const TURNS = 7;

/** `measure` gives named times in seconds. A ratio is of two runs in a row, as a machine's speed drifts. */
async function compare(bench, release, measure) {
  const turns = [];
  for (let turn = 0; turn < (bench.small ? 1 : TURNS); turn++) {
    const times = {};
    for (const root of turn % 2 ? [release, ROOT] : [ROOT, release])
      times[root] = await measure(root);
    turns.push([times[ROOT], times[release]]);
  }
  for (const name of Object.keys(turns[0][0])) {
    const [seconds, releaseSeconds] = [0, 1].map((side) =>
      median(turns.map((turn) => turn[side][name])),
    );
    const ratio = median(turns.map(([ours, released]) => ours[name] / released[name]));
    bench.report(`${name}, time against the release`, ratio, {
      unit: 'x',
      most: MOST,
      detail: { seconds, releaseSeconds },
    });
  }
}

async function commandJobs(bench) {
  const { tiny, medium } = bench.sizes;
  const [las, archive] = [bench.scan(medium), await bench.archive(medium)];
  const [first, second] = [1, 2].map((seed) => bench.scan(tiny, { format: 'ply', seed }));
  const build = (input) => ['build', input, '-o', bench.path('turn.still')];
  return {
    'build from LAS': build(las),
    'build from LAZ': build(bench.scan(medium, { format: 'laz' })),
    ...Object.fromEntries(
      ['e57', 'ply', 'pts'].map((format) => [
        `build from a small ${format.toUpperCase()} file`,
        build(bench.scan(tiny, { format })),
      ]),
    ),
    info: ['info', las],
    'export from an archive': ['export', archive, '-o', bench.path('turn.las')],
    compare: ['compare', first, second, '-o', bench.path('turn.still')],
  };
}

const timePage = (bench, root) =>
  withBrowser(async (browser) => {
    const page = await browser.app({ viewport: VIEWPORT });
    await page.waitForTimeout(3000);
    const drop = await timeDrop(page, bench.scan(bench.sizes.medium));
    await page.close();
    return { 'drop to first picture': drop.firstPicture, 'drop to cached': drop.ready };
  }, root);

const timeDrawing = (bench, root) =>
  withBrowser(async (browser) => {
    const page = await browser.bare({ cache: false, movingPoints: 200_000 }, VIEWPORT);
    await setCamera(page, siteCameras(bench.sizes.tiny).terrestrial);
    const opening = await timeDrop(page, await bench.archive(bench.sizes.tiny));
    await settle(page);
    return {
      'an archive to first picture': opening.firstPicture,
      settling: (await timeMove(page, 0.5)).seconds,
      'a moving frame': (await timeOrbit(page, 15)) / 1000,
    };
  }, root);

export default async function (bench) {
  const release = process.env.STILLPOINT_RELEASE;
  if (!release) return bench.skip('against the release', 'STILLPOINT_RELEASE is not set');
  for (const [name, args] of Object.entries(await commandJobs(bench))) {
    await compare(bench, release, async (root) => {
      bench.flush();
      const { seconds } = await timeCommandIn(root, ...args);
      for (const file of ['turn.still', 'turn.las']) rmSync(bench.path(file), { force: true });
      return { [name]: seconds };
    });
  }
  for (const time of [timePage, timeDrawing]) {
    await compare(bench, release, (root) => time(bench, root));
  }
  const [bytes, releaseBytes] = [ROOT, release].map((root) => startUpBytes(join(root, 'dist/app')));
  bench.report('start-up bundle against the release', bytes / releaseBytes, {
    unit: 'x',
    most: 1,
    detail: { bytes, releaseBytes },
  });
}
