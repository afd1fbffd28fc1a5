/** Identifies what an archive is built from, and how, so that a finished build is not repeated. */
import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import { READER_REVISION } from '../../../formats/reader-revision.ts';
import { readerOptionsOf } from '../../../formats/scan-format.ts';
import type { SourceRef } from '../../../io/byte-source.ts';
import { containerKindOf } from '../../../io/containers/signatures.ts';
import { scansOfTileList } from '../../../io/containers/tile-list.ts';
import { METADATA_HEAD_BYTES } from '../../../io/metadata-files.ts';
import { hierarchyFiles } from '../../../io/node/hierarchy-files.ts';
import { sourceOf } from '../../../io/node/inputs.ts';
import { withHeaders } from '../../../io/node/tile-lists.ts';
import { openSource } from '../../../io/open-source.ts';
import { startThreadsFor } from '../../../reading/node/input-scans.ts';
import type { Job } from '../../../reading/node/job.ts';
import { ARCHIVE_VERSION } from '../../../store/archive.ts';

/** Empty if a change to the file could go unnoticed. */
async function stampOfFile({ pool, reading }: Job, source: SourceRef): Promise<string> {
  startThreadsFor(pool, source);
  const input = { source, options: readerOptionsOf(reading) };
  const fingerprint = await pool.run('open.fingerprint', input, { rank: 'overview', retry: false });
  const parts = source.kind === 'path' ? hierarchyFiles(source.path) : [];
  const states = parts.map(({ relative, stats }) => [relative, stats.size, stats.mtimeMs]);
  return fingerprint && JSON.stringify([basename(source.name), fingerprint, states]);
}

/** The files whose points an input stands for. */
async function filesToStamp(
  { reading, signal }: Job,
  input: string,
): Promise<readonly SourceRef[]> {
  const source = await openSource(sourceOf(input, reading), signal);
  if (containerKindOf(await source.read(0, METADATA_HEAD_BYTES)) !== 'vpc') return [source.ref];
  const { scans } = await scansOfTileList(source);
  return scans.map((tile) => withHeaders(tile, source.ref, reading));
}

/** Undefined if a change to some input could go unnoticed. */
export async function originOf(job: Job, inputs: readonly string[]): Promise<string | undefined> {
  const hash = createHash('sha256').update(JSON.stringify([ARCHIVE_VERSION, READER_REVISION]));
  // QGIS calls a list in a ZIP archive .vpz, and its tiles lie outside the archive.
  if (inputs.some((input) => /\.vpz($|[?#])/i.test(input))) return undefined;
  try {
    for (const input of inputs) {
      // A fragment picks scans out of an archive.
      hash.update(URL.canParse(input) ? new URL(input).hash : '');
      for (const source of await filesToStamp(job, input)) {
        const stamp = await stampOfFile(job, source);
        if (!stamp) return undefined;
        hash.update(stamp);
      }
    }
  } catch {
    // The build itself says what is wrong with an input.
    return undefined;
  }
  return hash.digest('hex');
}
