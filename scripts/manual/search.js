/** Runs in the manual's pages. The index is made in the browser, when the first word is typed. */
const MAX_RESULTS = 20;
const EXCERPT = { before: 50, length: 180 };

const field = document.querySelector('input[type=search]');
const results = document.querySelector('#results');

async function loadIndex() {
  const [{ default: MiniSearch }, sections] = await Promise.all([
    import(new URL('minisearch.js', import.meta.url).href),
    fetch(new URL('sections.json', import.meta.url)).then((response) => response.json()),
  ]);
  const fields = ['title', 'heading', 'text'];
  const searchOptions = {
    prefix: true,
    fuzzy: (term) => term.length > 5 && 1,
    combineWith: 'AND',
    boost: { title: 3, heading: 3 },
    boostDocument: (id) => (id.startsWith('guides/') ? 2 : 1),
  };
  const index = new MiniSearch({ fields, storeFields: fields, searchOptions });
  index.addAll(sections);
  return index;
}

function element(name, properties, ...children) {
  const made = Object.assign(document.createElement(name), properties);
  made.append(...children);
  return made;
}

function itemOf({ id, title, heading, text, terms }) {
  const start = Math.max(0, text.toLowerCase().indexOf(terms[0]) - EXCERPT.before);
  const excerpt = `${start > 0 ? '…' : ''}${text.slice(start, start + EXCERPT.length)}…`;
  const link = { href: new URL(id, import.meta.url), onclick: () => (results.hidden = true) };
  const name = heading === title ? title : `${title}: ${heading}`;
  return element('li', {}, element('a', link, name), element('p', {}, excerpt));
}

let loading;
field.addEventListener('input', async () => {
  const index = await (loading ??= loadIndex().catch(() => void (loading = undefined)));
  const query = field.value.trim();
  const found = index?.search(query) ?? [];
  results.hidden = query === '';
  results.querySelector('p').textContent = index
    ? `Sections with “${query}”: ${found.length || 'none'}`
    : 'The search did not load. Check the network, and type again.';
  results.querySelector('ol').replaceChildren(...found.slice(0, MAX_RESULTS).map(itemOf));
  if (query) results.scrollIntoView();
});
