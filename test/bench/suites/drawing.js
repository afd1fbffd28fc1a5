/** Moving frames against those of potree-core, in software, with as many points. */
import { writeFileSync } from 'node:fs';
import { PNG } from 'pngjs';
import { chooseFiles, picture, setCamera, settle } from '../../support/browser.js';
import { serveFolder } from '../../support/file-server.js';
import { timeOrbit, VIEWPORT, withBrowser } from '../in-browser.js';
import { median } from '../measure.js';
import { siteCameras } from '../site-cameras.js';

const FRAMES = 12;

async function timePeer(browser, folder, camera, picturePath) {
  const server = await serveFolder(folder);
  const page = await browser.context.newPage();
  try {
    await page.goto(`${browser.server.url}test/bench/potree-core.html`);
    await page.waitForFunction(() => window.load);
    await page.evaluate((url) => window.load(url), server.url);
    const draw = (state) => page.evaluate((own) => window.draw(own), state);
    for (let before = -1, steady = 0; steady < 4;) {
      const { points, loading } = await draw(camera);
      steady = points > 0 && points === before && !loading ? steady + 1 : 0;
      before = points;
    }
    const frames = [];
    // It ends on the camera given, for a screenshot to set beside ours.
    for (let left = 8; left >= 0; left--) {
      const position = camera.position.with(0, camera.position[0] - 0.3 * left);
      const start = performance.now();
      frames.push({ ...(await draw({ ...camera, position })), time: performance.now() - start });
    }
    await page.screenshot({ path: picturePath });
    return { milliseconds: median(frames.map(({ time }) => time)), points: frames[0].points };
  } finally {
    await Promise.all([page.close(), server.close()]);
  }
}

async function timeOurs(browser, archive, camera, { movingPoints, preserve }, picturePath) {
  const page = await browser.bare(
    { cache: false, detail: 'screen', movingPoints, preserve },
    VIEWPORT,
  );
  await setCamera(page, camera);
  await chooseFiles(page, [archive]);
  await settle(page);
  await page.evaluate(() => {
    const gl = document.querySelector('canvas').getContext('webgl2');
    window.points = 0;
    gl.drawArrays = (mode, first, count) => {
      if (mode === gl.POINTS) window.points += count;
      WebGL2RenderingContext.prototype.drawArrays.call(gl, mode, first, count);
    };
  });
  const milliseconds = await timeOrbit(page, FRAMES);
  const points = (await page.evaluate(() => window.points)) / FRAMES;
  writeFileSync(picturePath, PNG.sync.write(await picture(page)));
  await page.close();
  return { milliseconds, points };
}

export default async function (bench) {
  for (const [site, camera] of Object.entries(siteCameras(bench.sizes.medium))) {
    const what = `${site}, cost of a point in a moving frame against potree-core`;
    const converted = await bench.potree(bench.scan(bench.sizes.medium, { site }));
    if (!converted) {
      bench.skip(what, 'STILLPOINT_POTREE_CONVERTER is not set');
      continue;
    }
    const archive = await bench.archive(bench.sizes.medium, { site });
    const pathOf = (name) => bench.path(`moving-${site}-${name}.png`);
    await withBrowser(async (browser) => {
      const peer = await timePeer(browser, converted.output, camera, pathOf('potree-core'));
      // Without preserved points, as after a jump, all that a frame draws are widened to close the gaps.
      for (const preserve of [true, false]) {
        const settings = { movingPoints: peer.points, preserve };
        const ours = await timeOurs(
          browser,
          archive,
          camera,
          settings,
          pathOf(`preserve-${preserve}`),
        );
        const ratio = ours.milliseconds / ours.points / (peer.milliseconds / peer.points);
        const detail = { ...ours, peerMilliseconds: peer.milliseconds, peerPoints: peer.points };
        if (preserve) bench.report(what, ratio, { unit: 'x', most: 1.5, detail });
        else bench.report(`${what}, with none preserved`, ratio, { unit: 'x', detail });
      }
    });
  }
}
