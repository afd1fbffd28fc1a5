// Gathers the licences of the packages whose code ends up in a bundle.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { APACHE_TERMS, SUPPLIED_LICENCES } from './licence-texts.js';

const PACKAGE_FOLDER = /^[^\0].*\/node_modules\/(@[^/]+\/)?[^/]+/;
const EPSG_NOTICE = new URL('../engine/crs/epsg/NOTICE.txt', import.meta.url);

/** Throws if the package has no licence text, because most licences forbid shipping without it. */
export function noticeOf(folder) {
  const read = (file) => readFileSync(join(folder, file), 'utf8').trim();
  const { name, version, license, author } = JSON.parse(read('package.json'));
  const textsOf = (pattern) =>
    readdirSync(folder)
      .filter((file) => pattern.test(file))
      .map(read)
      .filter(Boolean);
  const licences = textsOf(/^(licen[cs]e|copying)/i);
  const supplied = SUPPLIED_LICENCES[name];
  if (licences.length === 0 && supplied && supplied.license === license)
    licences.push(supplied.text);
  if (licences.length === 0) {
    throw new Error(
      `${name} ${version} is bundled, but has no licence text. Add it to scripts/licence-texts.js.`,
    );
  }
  const texts = [...licences, ...textsOf(/^notice/i)];
  const credit = author ? `, by ${author.name ?? author}` : '';
  const source = `Source: https://www.npmjs.com/package/${name}/v/${version}`;
  return [`${name} ${version} (${license})${credit}\n${source}`, ...texts].join('\n\n');
}

/** three.js carries Binomial's transcoder, but not its licence. */
function basisNotice() {
  const source = 'Source: https://github.com/BinomialLLC/basis_universal';
  const heading = `Basis Universal transcoder (Apache-2.0), by Binomial LLC\n${source}`;
  return `${heading}\n\n${APACHE_TERMS}`;
}

/** Give `plugin` to the builds, and ask for `text` after them. */
export function licenceNotices() {
  const folders = new Set();
  return {
    plugin: {
      name: 'licence-notices',
      renderChunk(code, { moduleIds }) {
        for (const id of moduleIds) folders.add(PACKAGE_FOLDER.exec(id.replaceAll('\\', '/'))?.[0]);
      },
    },
    text() {
      const notices = [...folders].filter(Boolean).sort().map(noticeOf);
      if ([...folders].some((folder) => folder?.endsWith('/three'))) notices.push(basisNotice());
      notices.push(readFileSync(EPSG_NOTICE, 'utf8').trim());
      const heading = 'These files contain code and data from the following sources.';
      return `${[heading, ...notices].join(`\n\n${'-'.repeat(72)}\n\n`)}\n`;
    },
  };
}
