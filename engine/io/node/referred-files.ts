/** The files on disk that a model or a drawing names. */
import { statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import {
  bytesForReferences,
  extensionOf,
  GLB_JSON_OFFSET,
  pathBeside,
  referencesOf,
  refersOn,
} from '../model-references.ts';
import { headOf } from './hierarchy-files.ts';

/** Those that exist in its folder or below, by the paths from there that a page asks for. */
export function referredFiles(model: string): Map<string, string> {
  const found = new Map<string, string>();
  function visit(name: string, path: string, isModel: boolean): void {
    const format = extensionOf(name);
    const length = bytesForReferences(format, headOf(path, GLB_JSON_OFFSET));
    const head = headOf(path, Math.min(length, statSync(path).size));
    for (const reference of referencesOf(name, format, head)) {
      const relative = pathBeside(reference);
      const file = relative && join(dirname(model), relative);
      if (!file || !statSync(file, { throwIfNoEntry: false })?.isFile()) continue;
      found.set(relative, file);
      if (isModel && refersOn(reference)) visit(reference, file, false);
    }
  }
  visit(basename(model), model, true);
  return found;
}
