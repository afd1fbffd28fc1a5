/**
 * The limits that our own code sets, on a simulated GPU whose draws cost nothing. These figures
 * are not frame rates of any real device.
 */
import { chooseFiles, setCamera, settle } from '../../support/browser.js';
import { VIEWPORT, withBrowser } from '../in-browser.js';
import { median } from '../measure.js';
import { siteCameras } from '../site-cameras.js';

/** Runs in the page, before the viewer draws. */
function simulate(hertz) {
  const gl = document.querySelector('canvas').getContext('webgl2');
  window.points = 0;
  gl.drawArrays = (mode, first, count) => {
    if (mode !== gl.POINTS) return;
    window.points += count;
    window.firstDraw ??= window.frameTime;
    window.lastDraw = performance.now();
  };
  for (const name of ['clearBufferuiv', 'clearBufferfv', 'readPixels']) gl[name] = () => {};
  // With no depth to read back, nothing is culled.
  gl.getBufferSubData = (target, offset, floats) => void floats.fill(1);
  gl.getSyncParameter = () => gl.SIGNALED;
  const interval = 1000 / hertz;
  window.requestAnimationFrame = (callback) => {
    const due = (Math.floor(performance.now() / interval) + 1) * interval;
    return setTimeout(() => callback((window.frameTime = due)), Math.ceil(due - performance.now()));
  };
  window.cancelAnimationFrame = clearTimeout;
}

/** Orbits for some frames, lets the picture settle, and gives what both drew. */
const orbitAndSettle = (page, frames) =>
  page.evaluate(async (count) => {
    const viewer = window.stillpoint;
    const drawn = [];
    for (let frame = 0; frame < count; frame++) {
      const [before, { position }] = [window.points, viewer.camera];
      viewer.camera.set({ position: position.with(0, position[0] + 0.01) });
      await new Promise((resolve) => {
        const stop = viewer.on('frame', () => window.points > before && (stop(), resolve()));
      });
      drawn.push(window.points - before);
    }
    const stopped = performance.now();
    window.firstDraw = undefined;
    await viewer.settled();
    return {
      drawn,
      seconds: (performance.now() - stopped) / 1000,
      sweepMilliseconds: window.lastDraw - window.firstDraw,
      points: viewer.stats.pointsDrawn,
    };
  }, frames);

export default (bench) =>
  withBrowser(async (browser) => {
    const points = bench.sizes.medium;
    const archive = await bench.archive(points);
    for (const hertz of [30, 60, 120]) {
      const page = await browser.bare({ cache: false, memoryBytes: 1e9 }, VIEWPORT);
      await page.evaluate(simulate, hertz);
      await setCamera(page, siteCameras(points).terrestrial);
      await chooseFiles(page, [archive]);
      await settle(page);
      // The first two rounds make every block resident, and let the budgets grow.
      const runs = [];
      for (let round = 0; round < 11; round++) runs.push(await orbitAndSettle(page, 30));
      await page.close();
      const steady = runs.slice(2);
      const moving = median(steady.flatMap(({ drawn }) => drawn));
      const seconds = median(steady.map((run) => run.seconds));
      bench.report(`simulated GPU at ${hertz} Hz, points in a moving frame`, moving / 1e6, {
        unit: ' M',
        least: 1,
      });
      // The sweeps are charged whole frames, from the first that draws to the last.
      const sweep = median(steady.map((run) => run.sweepMilliseconds));
      const frames = Math.ceil((sweep * hertz) / 1000);
      bench.report(
        `simulated GPU at ${hertz} Hz, accumulating`,
        (steady[0].points * hertz) / frames / 1e6,
        { unit: ' M points/s', least: 500, detail: { frames } },
      );
      bench.report(`simulated GPU at ${hertz} Hz, from the last move to settled`, 1000 * seconds, {
        unit: ' ms',
      });
    }
  });
