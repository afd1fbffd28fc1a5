import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './browser.js';

export const bytesOfDataUrl = (url) => Buffer.from(url.split(',')[1], 'base64');

/** Writes the settled page into `docs/images/`. The browser encodes it. */
export async function savePicture(tab, name) {
  await tab.evaluate(async () => {
    await window.stillpoint.settled();
    // The cross-fade and the legend follow a moment later.
    await new Promise((resolve) => setTimeout(resolve, 1000));
  });
  const png = await tab.screenshot();
  const url = await tab.evaluate(async (base64) => {
    const image = await createImageBitmap(
      await (await fetch(`data:image/png;base64,${base64}`)).blob(),
    );
    const { width, height } = image;
    const canvas = Object.assign(document.createElement('canvas'), { width, height });
    canvas.getContext('2d').drawImage(image, 0, 0);
    return canvas.toDataURL('image/webp', 0.75);
  }, png.toString('base64'));
  writeFileSync(join(ROOT, `docs/images/${name}.webp`), bytesOfDataUrl(url));
}
