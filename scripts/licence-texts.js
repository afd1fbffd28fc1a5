// Licence texts for packages that name a standard licence but are published without its text.
import { readFileSync } from 'node:fs';

/** TypeScript comes with the unchanged text of the Apache License 2.0. */
export const APACHE_TERMS = readFileSync(
  new URL('../node_modules/typescript/LICENSE.txt', import.meta.url),
  'utf8',
)
  .replaceAll('\r', '')
  .trim();

const ISC_TERMS = `Permission to use, copy, modify, and/or distribute this software for any purpose
with or without fee is hereby granted, provided that the above copyright notice
and this permission notice appear in all copies.

THE SOFTWARE IS PROVIDED "AS IS" AND THE AUTHOR DISCLAIMS ALL WARRANTIES WITH
REGARD TO THIS SOFTWARE INCLUDING ALL IMPLIED WARRANTIES OF MERCHANTABILITY AND
FITNESS. IN NO EVENT SHALL THE AUTHOR BE LIABLE FOR ANY SPECIAL, DIRECT,
INDIRECT, OR CONSEQUENTIAL DAMAGES OR ANY DAMAGES WHATSOEVER RESULTING FROM LOSS
OF USE, DATA OR PROFITS, WHETHER IN AN ACTION OF CONTRACT, NEGLIGENCE OR OTHER
TORTIOUS ACTION, ARISING OUT OF OR IN CONNECTION WITH THE USE OR PERFORMANCE OF
THIS SOFTWARE.`;

function isc(...holders) {
  const copyrights = holders.map((holder) => `Copyright (c) ${holder}`).join('\n');
  return { license: 'ISC', text: `ISC License\n\n${copyrights}\n\n${ISC_TERMS}` };
}

/** By package name. An entry counts only while the package still names that licence. */
export const SUPPLIED_LICENCES = {
  draco3d: { license: 'Apache-2.0', text: APACHE_TERMS },
  // The holders are those of the LICENSE file in its repository.
  saxes: isc('Contributors', 'Isaac Z. Schlueter and Contributors'),
};
