/** Teaches a viewer a format of one's own. See `docs/extending.md`. */
import { coreOf } from '../../core.ts';
import { openerOf } from '../../opening/opener.ts';
import type { Viewer } from '../../viewer.ts';

export type * from '../../formats/custom-format.ts';

/**
 * Has the viewer's workers load the ES module at `module`, whose default export is a
 * `CustomFormat`. Files in that format open once this has resolved.
 */
export async function registerFormat(viewer: Viewer, module: string | URL): Promise<void> {
  const { pool } = coreOf(viewer).scene;
  if (typeof module !== 'string' && !(module instanceof URL)) {
    throw new TypeError(
      "Give the URL of the format's module, which the workers load for themselves.",
    );
  }
  const request = { url: new URL(module, document.baseURI).href };
  await pool.run('open.checkFormat', request, { rank: 'overview', light: true });
  openerOf(coreOf(viewer)).triesScansFirst = true;
  pool.runOnEveryWorker('open.addFormat', request);
}
