/** A model with sixty-four JPEG images of 8192 by 8192 texels, browsed within the default budget. */
import {
  cameraOnTexels,
  gltfOfSquares,
  largestDifference,
} from '../../support/textured-squares.js';
import { picture, setCamera, settle, statsOf } from '../../support/browser.js';
import { VIEWPORT, watchMemory, withBrowser } from '../in-browser.js';

const DEFAULT_BUDGET_MEGABYTES = 384;

/** Runs in the page. Each image has its own colours and number, under a grain like a photograph's. */
async function paintImages([count, side]) {
  const grain = new OffscreenCanvas(509, 509);
  const noise = new ImageData(509, 509);
  for (let at = 0; at < noise.data.length; at++)
    noise.data[at] = at % 4 === 3 ? 40 : Math.imul(at >> 2, 0x9e3779b1) ** 2 % 251;
  grain.getContext('2d').putImageData(noise, 0, 0);
  const canvas = new OffscreenCanvas(side, side);
  const context = canvas.getContext('2d', { willReadFrequently: true, alpha: false });
  window.images = [];
  for (let number = 0; number < count; number++) {
    context.fillStyle = `hsl(${47 * number} 50% 50%)`;
    context.fillRect(0, 0, side, side);
    Object.assign(context, { fillStyle: '#fff', font: '150px sans-serif' });
    for (let y = 200; y < side; y += 700)
      for (let x = 0; x < side; x += 1100) context.fillText(`${number}:${x},${y}`, x, y);
    context.fillStyle = context.createPattern(grain, 'repeat');
    context.fillRect(0, 0, side, side);
    const blob = await canvas.convertToBlob({ type: 'image/jpeg', quality: 0.8 });
    // Chromium cannot keep this many blobs in memory, so they become files as a user's are.
    const folder = await navigator.storage.getDirectory();
    const handle = await folder.getFileHandle(`${number}.jpg`, { create: true });
    await blob.stream().pipeTo(await handle.createWritable());
    window.images.push(await handle.getFile());
  }
  canvas.width = 1;
  return window.images.reduce((sum, { size }) => sum + size, 0);
}

/** Runs in the page: a part of an image as the browser decodes it, in base 64. */
async function sourceTexels([number, corner, { width, height }]) {
  const bitmap = await createImageBitmap(window.images[number], ...corner, width, height);
  const context = new OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true });
  context.drawImage(bitmap, 0, 0);
  const reader = new FileReader();
  reader.readAsDataURL(new Blob([context.getImageData(0, 0, width, height).data]));
  return new Promise((resolve) => (reader.onload = () => resolve(reader.result.split(',')[1])));
}

export default async function (bench) {
  const [columns, side] = bench.small ? [2, 2048] : [8, 8192];
  const squares = Array.from({ length: columns ** 2 }, (_, number) => ({
    at: [number % columns, Math.floor(number / columns)],
    uri: `${number}.jpg`,
  }));
  await withBrowser(async (browser) => {
    const page = await browser.bare({}, VIEWPORT);
    const fileBytes = await page.evaluate(paintImages, [squares.length, side]);
    const views = [];
    for (let step = 0; step < columns; step++) {
      const corner = [side - VIEWPORT.width, side - VIEWPORT.height].map((most) =>
        Math.floor((most * (step + 1)) / columns),
      );
      const texels = await page.evaluate(sourceTexels, [step * (columns + 1), corner, VIEWPORT]);
      views.push({ at: [step, step], corner, source: Buffer.from(texels, 'base64') });
    }
    console.log('The images are painted.');
    const stopWatching = await watchMemory(browser);
    let peakBytes = 0;
    async function secondsToSettle(start) {
      const began = performance.now();
      await start();
      await settle(page);
      const { gpuBytes, cpuBytes } = await statsOf(page);
      peakBytes = Math.max(peakBytes, gpuBytes + cpuBytes);
      return (performance.now() - began) / 1000;
    }
    const openModel = () =>
      page.evaluate(async (text) => {
        const viewer = window.stillpoint;
        viewer.layers.forEach((layer) => viewer.remove(layer));
        window.api.appearanceOf(viewer).set({ eyeDome: 0, brighten: false });
        const files = [new File([text], 'wall.gltf'), ...window.images];
        await window.api.openFiles(
          viewer,
          files.map((file) => ({ path: file.name, file })),
        );
      }, gltfOfSquares(squares));

    const whole = await secondsToSettle(openModel);
    const times = [];
    let difference = 0;
    for (const { at, corner, source } of views) {
      times.push(
        await secondsToSettle(() => setCamera(page, cameraOnTexels(at, side, corner, VIEWPORT))),
      );
      const texelAt = (x, y) => source.subarray(4 * (y * VIEWPORT.width + x));
      difference = Math.max(difference, largestDifference(await picture(page), texelAt));
    }
    const tabMegabytes = Math.max(...stopWatching().map(({ tab }) => tab));
    const again = await secondsToSettle(openModel);

    const gigatexels = (squares.length * side ** 2) / 2 ** 30;
    bench.report('memory for drawing a textured model', peakBytes / 2 ** 20, {
      unit: ' MB',
      most: DEFAULT_BUDGET_MEGABYTES,
      detail: { gigatexels, fileMegabytes: fileBytes / 2 ** 20, tabMegabytes },
    });
    bench.report("largest difference of a close view from the source's texels", difference, {
      unit: ' of 255',
      most: 1,
      detail: { views: views.length },
    });
    bench.report('whole model settled', whole, { unit: ' s', detail: { fromTheCache: again } });
    bench.report(
      'close view settled, the first time',
      times.sort((a, b) => a - b)[times.length >> 1],
      { unit: ' s' },
    );
  });
}
