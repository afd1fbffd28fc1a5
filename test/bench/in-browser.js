/** Measurements inside the page. Rendering is in software, so frame times are not a GPU's. */
import { startBrowser } from '../support/browser.js';
import { megabytesOf } from './measure.js';

export const VIEWPORT = { width: 1280, height: 720 };

/** Runs `work` with a browser on a new profile, and fails if a page reported an error. */
export async function withBrowser(work, root = undefined) {
  const browser = await startBrowser({
    viewport: VIEWPORT,
    root,
    gpuCompositing: true,
    swiftShader: true,
  });
  try {
    const result = await work(browser);
    if (browser.errors.length > 0) throw new Error(browser.errors[0]);
    return result;
  } finally {
    await browser.close();
  }
}

/** Samples the resident memory of the largest tab, workers included, and of the GPU process. */
export async function watchMemory(browser) {
  const session = await browser.context.browser().newBrowserCDPSession();
  const { processInfo } = await session.send('SystemInfo.getProcessInfo');
  const largest = (type) =>
    Math.max(
      ...processInfo
        .filter((own) => own.type === type)
        .map(({ id }) => megabytesOf(id, 'VmRSS') || 0),
    );
  const samples = [];
  const timer = setInterval(
    () => samples.push({ tab: largest('renderer'), gpu: largest('GPU') }),
    100,
  );
  return () => {
    clearInterval(timer);
    return samples;
  };
}

/**
 * Gives a file to the page's picker. Resolves once it is built and cached, with the seconds to
 * the first picture and to the end, and the longest task on the main thread meanwhile.
 */
export async function timeDrop(page, path) {
  await page.evaluate(() => {
    const viewer = window.stillpoint;
    const known = viewer.datasets.length;
    const times = { longestTask: 0 };
    let start;
    const elapsed = () => (performance.now() - start) / 1000;
    addEventListener('change', () => (start = performance.now()), { capture: true, once: true });
    new PerformanceObserver((list) => {
      for (const { duration, startTime } of list.getEntries()) {
        if (startTime >= start) times.longestTask = Math.max(times.longestTask, duration);
      }
    }).observe({ type: 'longtask' });

    window.dropped = new Promise((resolve, reject) => {
      let [frames, submitted] = [viewer.stats.frames, false];
      const check = () => {
        const dataset = viewer.datasets[known];
        if (dataset?.state === 'failed') reject(dataset.error);
        if (dataset?.state === 'ready') times.ready ??= elapsed();
        if (times.ready && times.firstPicture) resolve(times);
      };
      viewer.on('change', check);
      const stop = viewer.on('frame', () => {
        // A frame begins only when the one before has been drawn.
        if (submitted) {
          times.firstPicture = elapsed();
          stop();
          return check();
        }
        const { stats } = viewer;
        submitted =
          stats.frames > frames && stats.cpuBytes > 0 && viewer.datasets[known]?.points > 0;
        frames = stats.frames;
      });
    });
  });
  await page.locator('input[type=file][multiple]').first().setInputFiles(path);
  return page.evaluate(() => window.dropped);
}

/** The median milliseconds of a frame while the camera circles its target. */
export const timeOrbit = (page, frames = 30) =>
  page.evaluate(async (count) => {
    const viewer = window.stillpoint;
    const { position, target } = viewer.camera;
    const [x, y] = [position[0] - target[0], position[1] - target[1]];
    const times = [];
    for (let frame = 1; frame <= count; frame++) {
      const [cos, sin] = [Math.cos(frame / 100), Math.sin(frame / 100)];
      const [start, before] = [performance.now(), viewer.stats.frames];
      viewer.camera.set({
        position: [target[0] + x * cos - y * sin, target[1] + x * sin + y * cos, position[2]],
      });
      await new Promise((resolve) => {
        const stop = viewer.on('frame', () => viewer.stats.frames > before && (stop(), resolve()));
      });
      times.push(performance.now() - start);
    }
    // The first third lets the frame budget adapt.
    const steady = times.slice(count / 3).sort((a, b) => a - b);
    return steady[steady.length >> 1];
  }, frames);
