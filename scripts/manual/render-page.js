/** Turns one Markdown page of `docs/` into HTML, and into the sections that the search finds. */
import { posix } from 'node:path';
import Slugger from 'github-slugger';
import { Marked } from 'marked';

export const escaped = (text) => text.replaceAll(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** The address in the manual of a file of `docs/`. */
export const addressOf = (path) =>
  path.replace(/^README\.md/, 'index.md').replace(/\.md(?=#|$)/, '.html');

function textOf(token) {
  if (token.type === 'table') return [token.header, ...token.rows].flat().map(textOf).join(' ');
  if (token.items) return token.items.map(textOf).join(' ');
  return token.tokens ? token.tokens.map(textOf).join('') : (token.text ?? ' ');
}

/** `path` is relative to `docs/`. */
export function renderPage(path, markdown) {
  const folder = posix.dirname(path);
  const slugger = new Slugger();
  const marked = new Marked({
    renderer: {
      heading({ depth, tokens, id }) {
        return `<h${depth} id="${id}">${this.parser.parseInline(tokens)}</h${depth}>\n`;
      },
      link({ href, tokens }) {
        const text = this.parser.parseInline(tokens);
        if (/^(https?:|#)/.test(href)) return `<a href="${escaped(href)}">${text}</a>`;
        const target = posix.join(folder, href);
        // The site has no copy of the repository's other files.
        if (target.startsWith('../'))
          return `${text} (<code>${escaped(target.slice(3))}</code> in the source)`;
        return `<a href="${escaped(posix.relative(`/${folder}`, `/${addressOf(target)}`))}">${text}</a>`;
      },
      html: ({ text }) => (text.startsWith('<!--') ? '' : escaped(text)),
    },
  });

  const tokens = marked.lexer(markdown);
  const sections = [];
  for (const token of tokens) {
    if (token.type === 'heading') {
      token.id = slugger.slug(textOf(token));
      sections.push({ id: `${addressOf(path)}#${token.id}`, heading: textOf(token), text: '' });
    } else if (sections.length > 0) {
      sections.at(-1).text += `${textOf(token).replaceAll(/\s+/g, ' ')} `;
    }
  }
  const title = sections[0]?.heading ?? path;
  // What scrolls sideways must be within the keyboard's reach.
  const body = marked.parser(tokens).replaceAll(/<(pre|table)>/g, '<$1 tabindex="0">');
  return {
    address: addressOf(path),
    title,
    body,
    sections: sections.map((own) => ({ ...own, title })),
  };
}
