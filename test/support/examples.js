import { readFileSync } from 'node:fs';

/** The code blocks in one language of a page in `docs/`. */
export function examplesOf(page, language) {
  const text = readFileSync(new URL(`../../docs/${page}`, import.meta.url), 'utf8');
  const blocks = [...text.matchAll(/^```(\w+)\n(.*?)^```$/gms)];
  return blocks.filter(([, own]) => own === language).map(([, , code]) => code);
}
