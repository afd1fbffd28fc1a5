/** Follows a guide as its reader would: by the labels that the page shows. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { ROOT } from './browser.js';
import { serveFolder } from './file-server.js';
import { bytesOfDataUrl, savePicture } from './save-picture.js';

/** `scripts/manual/take-pictures.js` sets this. */
export const takesPictures = Boolean(process.env.STILLPOINT_MANUAL_PICTURES);
export const DESKTOP = takesPictures ? { width: 1120, height: 660 } : { width: 860, height: 520 };

/** The numbered steps of a guide, without the text before and after them. */
const stepsOf = (guide) =>
  readFileSync(join(ROOT, `docs/guides/${guide}.md`), 'utf8')
    .match(/^(\d+\. | {3}).*$/gm)
    .map((line) => line.slice(3))
    .join('\n');

/** Runs in the page. Sets the field with that label, once it shows and has that option. */
function setField([label, value]) {
  const scope = document.querySelector('dialog[open]') ?? document;
  const field = [...scope.querySelectorAll('label')]
    .find((own) => own.firstElementChild?.textContent === label && own.offsetParent)
    ?.querySelector('input, select');
  const option = [...(field?.options ?? [])].find(({ text }) => text === value);
  if (!field || (field.options && !option)) return false;
  field.scrollIntoView({ block: 'nearest' });
  field.value = option?.value ?? value;
  for (const type of ['input', 'change']) field.dispatchEvent(new Event(type, { bubbles: true }));
  return true;
}

/** Runs in the page. No driver can answer a dialog of the desktop, so downloads are only noted. */
function catchDownloads() {
  window.showSaveFilePicker = undefined;
  window.downloads = [];
  HTMLAnchorElement.prototype.click = function () {
    window.downloads.push(this.href);
  };
}

/**
 * Runs `walk`, and checks that it used the bold labels of the guide's steps, all and in order, and
 * took its pictures. Each site has a port of its own, and so starts with nothing stored.
 */
export async function followGuide(tab, guide, walk, { phone = false } = {}) {
  const steps = stepsOf(guide);
  const [labels, pictures, servers] = [[], [], []];
  const reader = {
    tab,
    code: (language) => new RegExp(`\`\`\`${language}\n(.*?)\n\`\`\``, 's').exec(steps)[1],
    async visit(folder = join(ROOT, 'dist/app')) {
      servers.push(await serveFolder(folder));
      await tab.goto(servers.at(-1).url);
      await tab.evaluate(catchDownloads);
      return servers.at(-1);
    },
    /** Resolves with the scans, once there are that many and the picture is complete. */
    async settled(count = 1) {
      await tab.waitFor((least) => window.stillpoint?.datasets.length >= least, count);
      return tab.evaluate(async () => {
        await window.stillpoint.settled();
        return window.stillpoint.datasets.map(({ name, points, visible }) => ({
          name,
          points,
          visible,
        }));
      });
    },
    async drop(...paths) {
      await tab.waitFor(() => Boolean(window.stillpoint));
      await tab.drop(paths);
      return reader.settled(paths.length);
    },
    async press(label) {
      labels.push(label);
      await tab.click(label);
    },
    async pressOnPhone(label) {
      labels.push(label);
      if (phone) await tab.click(label);
    },
    /** An option that the guide names is in bold too. */
    async set(label, value) {
      labels.push(label, ...(steps.includes(`**${value}**`) ? [value] : []));
      await tab.waitFor(setField, [label, value]);
    },
    /** Waits for text on the page, and resolves with the pattern's groups. */
    read: (pattern) =>
      tab.waitFor(
        (source) => new RegExp(source).exec(document.body.innerText)?.slice(),
        pattern.source,
      ),
    /** The bytes of the next file that the page saves. */
    async download() {
      const href = await tab.waitFor(() => window.downloads.shift());
      const url = await tab.evaluate(async (own) => {
        const file = new FileReader();
        file.readAsDataURL(await (await fetch(own)).blob());
        return new Promise((resolve) => (file.onload = () => resolve(file.result)));
      }, href);
      return bytesOfDataUrl(url);
    },
    async picture(name) {
      pictures.push(name);
      if (!takesPictures || phone || tab.name !== 'chromium') return;
      await savePicture(tab, name);
    },
  };
  try {
    await walk(reader);
  } finally {
    await tab.screenshot(`guide-${guide}${phone ? '-phone' : ''}`);
    await tab.goto('about:blank');
    await Promise.all(servers.map((server) => server.close()));
  }
  const named = (pattern) =>
    [...steps.matchAll(pattern)].map(([, own]) => own.replace(/\s+/g, ' '));
  expect(labels).toEqual(named(/\*\*([^*]+)\*\*/g));
  expect(pictures).toEqual(named(/images\/([\w-]+)\.webp/g));
}
