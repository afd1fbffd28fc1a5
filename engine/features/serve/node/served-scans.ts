/** Gives each input an address on the local server. */
import { createHash } from 'node:crypto';
import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { hierarchyFiles } from '../../../io/node/hierarchy-files.ts';
import { shownNameOf, sourceOf } from '../../../io/node/inputs.ts';
import { referredFiles } from '../../../io/node/referred-files.ts';
import { projectionNamesOf } from '../../../io/projection-names.ts';
import { urlOfPath } from './page-files.ts';
import type { Link } from './page-files.ts';

export function servedScans(inputs: readonly string[]): {
  links: Link[];
  scans: Map<string, string>;
} {
  const scans = new Map<string, string>();
  const links = inputs.map((input): Link => {
    const ref = sourceOf(input);
    const name = shownNameOf(input);
    if (ref.kind !== 'path') return { url: input, name };
    // The same on every run, so that the page finds its last scene and its cached builds again.
    const folder = `scans/${createHash('sha256').update(ref.path).digest('hex').slice(0, 12)}`;
    const home = realpathSync(dirname(ref.path)).replace(/[\\/]?$/, sep);
    for (const { relative, path } of hierarchyFiles(ref.path)) {
      // A link in a folder from elsewhere must not expose what it points at.
      if (realpathSync(path).startsWith(home)) scans.set(`${folder}/${relative}`, path);
    }
    for (const [relative, path] of referredFiles(ref.path)) {
      if (realpathSync(path).startsWith(home)) scans.set(`${folder}/${relative}`, path);
    }
    // The page asks for the usual name only.
    const names = projectionNamesOf(basename(ref.path));
    const projection = names.map((own) => join(dirname(ref.path), own)).find(existsSync);
    if (projection && realpathSync(projection).startsWith(home)) {
      scans.set(`${folder}/${names[0]}`, projection);
    }
    const own = `${folder}/${basename(ref.path)}`;
    scans.set(own, ref.path);
    return { url: urlOfPath(own), name };
  });
  return { links, scans };
}
