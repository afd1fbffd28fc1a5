/** Makes the manual of the site out of `docs/`. The service worker keeps it with the page's files. */
import { readdirSync, readFileSync } from 'node:fs';
import { posix, sep } from 'node:path';
import { escaped, renderPage } from './render-page.js';

const DOCS = new URL('../../docs/', import.meta.url);
const CONTENTS = 'index.html';
const TYPES = { '.html': 'text/html', '.css': 'text/css', '.js': 'text/javascript' };

const read = (path, base = import.meta.url) => readFileSync(new URL(path, base));

function navigationOf(pages, current, root) {
  const contents = pages.find(({ address }) => address === CONTENTS);
  const placeOf = ({ address }) => contents.body.indexOf(`href="${address}"`) >>> 0;
  const listed = pages.filter((own) => own !== contents).sort((a, b) => placeOf(a) - placeOf(b));
  const link = (page) =>
    `<li><a href="${root}${page.address}"${page === current ? ' aria-current="page"' : ''}>${escaped(page.title)}</a></li>`;
  const list = (isGuide) =>
    listed
      .filter(({ address }) => address.startsWith('guides/') === isGuide)
      .map(link)
      .join('');
  return `<h2>Guides</h2><ul>${list(true)}</ul><h2>Reference</h2><ul>${list(false)}</ul>`;
}

function documentOf(page, pages) {
  const root = '../'.repeat(page.address.split('/').length - 1) || './';
  return `<!doctype html>
<html lang="en" data-manual>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escaped(page.title)} · Stillpoint</title>
<link rel="icon" href="${root}../icon.svg">
<link rel="stylesheet" href="${root}manual.css">
<script type="module" src="${root}search.js"></script>
<header>
<a href="${root}${CONTENTS}"><strong>Manual</strong></a>
<input type="search" aria-label="Search the manual" placeholder="Search the manual">
<a href="${root}../">Open Stillpoint</a>
</header>
<main>
<section id="results" aria-label="Search results" hidden><p role="status"></p><ol></ol></section>
<article>${page.body}</article>
</main>
<nav aria-label="Pages">${navigationOf(pages, page, root)}</nav>
</html>
`;
}

/** The content of each file, by its path in the manual. */
export function manualFiles() {
  const paths = readdirSync(DOCS, { recursive: true })
    .map((path) => path.replaceAll(sep, '/'))
    .sort();
  const pages = paths
    .filter((path) => path.endsWith('.md') && !path.startsWith('api/'))
    .map((path) => renderPage(path, read(path, DOCS).toString()));
  const pictures = paths.filter((path) => /^images\/.*\.(jpg|png|webp|svg)$/.test(path));
  const library = '../../node_modules/minisearch/';
  return new Map([
    ...pages.map((page) => [page.address, documentOf(page, pages)]),
    ...pictures.map((path) => [path, read(path, DOCS)]),
    ['sections.json', JSON.stringify(pages.flatMap(({ sections }) => sections))],
    ['manual.css', read('manual.css')],
    ['search.js', read('search.js')],
    [
      'minisearch.js',
      `/*\n${read(`${library}LICENSE.txt`)}*/\n${read(`${library}dist/es/index.js`)}`,
    ],
  ]);
}

export const manualPlugin = {
  name: 'manual',
  generateBundle() {
    for (const [path, source] of manualFiles())
      this.emitFile({ type: 'asset', fileName: `manual/${path}`, source });
  },
  configureServer(server) {
    server.middlewares.use('/manual', (request, response, next) => {
      const path = request.url.slice(1).split('?')[0] || CONTENTS;
      const content = manualFiles().get(path);
      if (content === undefined) return next();
      response.setHeader('Content-Type', TYPES[posix.extname(path)] ?? 'application/octet-stream');
      response.end(content);
    });
  },
};
