/** The manual as it is built from `docs/`. */
import { posix } from 'node:path';
import { expect, test } from 'vitest';
import { manualFiles } from '../../../scripts/manual/build-manual.js';
import { renderPage } from '../../../scripts/manual/render-page.js';

test('every link and picture of the manual leads to a file in it', () => {
  const files = manualFiles();
  const broken = [...files]
    .filter(([path]) => path.endsWith('.html'))
    .flatMap(([path, html]) =>
      [...html.matchAll(/<(?:a href|img src)="(?!https?:)([^"#]+)/g)]
        .map(([, href]) => posix.join(posix.dirname(path), href))
        .filter((target) => target !== '../' && !files.has(target))
        .map((target) => `${path}: ${target}`),
    );
  expect(broken).toEqual([]);
});

test("headings get GitHub's anchors, links lead to pages, and markup stays text", () => {
  const markdown = '# A\n\n## Signed change (`M3C2`)\n\n[b](../b.md#c) [d](../../LICENSE) <script>';
  const { body, sections } = renderPage('guides/a.md', markdown);
  expect(sections.map(({ id }) => id)).toEqual([
    'guides/a.html#a',
    'guides/a.html#signed-change-m3c2',
  ]);
  expect(body).toContain('<a href="../b.html#c">b</a> d (<code>LICENSE</code> in the source)');
  expect(body).not.toContain('<script>');
});
