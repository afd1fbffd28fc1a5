// Makes the declarations stand alone. Only the engine's inner classes mention a bundled library's
// types, and a consumer has no such package, so those types become `unknown`.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const NAMESPACE_IMPORT = /^import (?:type )?\* as (\w+) from '[^.][^']*';$/gm;
const NAMED_IMPORT = /^import (?:type )?\{ (.*) \} from '[^.][^']*';$/gm;

const opaque = (names) => [...new Set(names)].map((name) => `type ${name} = unknown;`).join(' ');

function sealed(text) {
  return text
    .replace(NAMED_IMPORT, (line, names) => opaque(names.split(', ')))
    .replace(NAMESPACE_IMPORT, (line, space) => {
      const used = text.replace(line, '').match(new RegExp(`(?<=\\b${space}\\.)\\w+`, 'g'));
      return `declare namespace ${space} { ${opaque(used)} }`;
    });
}

export function sealDeclarations(folder) {
  for (const name of readdirSync(folder, { recursive: true })) {
    const path = join(folder, name);
    if (name.endsWith('.d.ts')) writeFileSync(path, sealed(readFileSync(path, 'utf8')));
  }
}
