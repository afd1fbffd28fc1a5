/** A GLB file of 10 M triangles, in Stillpoint and in three.js. */
import { existsSync, writeFileSync } from 'node:fs';
import { setCamera } from '../../support/browser.js';
import { glbFile, hillMesh } from '../../support/mesh-files.js';
import { timeOrbit, VIEWPORT, withBrowser } from '../in-browser.js';

const CAMERA = { position: [50, -150, 80], target: [50, -50, 0], fieldOfView: 50 };

async function timeThree(browser, path) {
  const page = await browser.context.newPage();
  await page.goto(`${browser.server.url}test/bench/three-mesh.html`);
  await page.waitForFunction(() => window.draw);
  await page.locator('input').setInputFiles(path);
  return page.evaluate(async (camera) => {
    const start = performance.now();
    await window.load(document.querySelector('input').files[0]);
    const parsed = (performance.now() - start) / 1000;
    window.draw(camera);
    const shown = (performance.now() - start) / 1000;
    const frames = [1, 2].map((step) => {
      const before = performance.now();
      window.draw({ ...camera, position: camera.position.with(0, camera.position[0] + step) });
      return performance.now() - before;
    });
    return { parsed, shown, frame: Math.min(...frames) };
  }, CAMERA);
}

async function timeStillpoint(browser, path) {
  const page = await browser.bare({}, VIEWPORT);
  await setCamera(page, CAMERA);
  await page.evaluate(() => (document.querySelector('input').onchange = null));
  await page.locator('input').setInputFiles(path);
  const times = await page.evaluate(async () => {
    const viewer = window.stillpoint;
    const start = performance.now();
    await viewer.open(document.querySelector('input').files[0]);
    // Reading a pixel waits until the frame has been drawn, as on the other side.
    const gl = document.querySelector('canvas').getContext('webgl2');
    gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
    const shown = (performance.now() - start) / 1000;
    await viewer.settled();
    return { shown, settled: (performance.now() - start) / 1000 };
  });
  return { ...times, frame: await timeOrbit(page, 15) };
}

export default async function (bench) {
  const cells = bench.small ? 510 : 2237;
  const path = bench.path(`hills-${cells}.glb`);
  if (!existsSync(path)) writeFileSync(path, glbFile(hillMesh(cells)));
  const own = await withBrowser((browser) => timeStillpoint(browser, path));
  const peer = await withBrowser((browser) => timeThree(browser, path));
  bench.report("time to a mesh's first picture against three.js", own.shown / peer.shown, {
    unit: 'x',
    most: 1,
    detail: {
      seconds: own.shown,
      'with every triangle and cached': own.settled,
      'three.js': peer.shown,
      'of which its parsing': peer.parsed,
    },
  });
  bench.report('speed of a moving frame against three.js', peer.frame / own.frame, {
    unit: 'x',
    least: 5,
    detail: { milliseconds: own.frame, 'three.js': peer.frame },
  });
}
