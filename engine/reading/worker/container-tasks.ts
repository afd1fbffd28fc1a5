/** Worker tasks for the files that hold or list scans. Their readers load on first use. */
import type { TaskContext } from '../../../scheduler/messages.ts';
import { ScanError } from '../../base/scan-error.ts';
import { customFormatFor } from '../../formats/worker/custom-formats.ts';
import type { ByteSource, Contents, PackedRef, SourceRef } from '../../io/byte-source.ts';
import { containerKindOf, otherPackingOf } from '../../io/containers/signatures.ts';
import { openSource } from '../../io/open-source.ts';
import { stampOf } from '../../store/worker/fingerprint.ts';
import { openTasks } from './open-tasks.ts';
import type { Inspection, OpenInput } from './open-tasks.ts';
import { HEAD_BYTES } from './readers.ts';

/** Allows a gzip file in nested ZIP archives, and stops a container that holds or lists itself. */
const MAX_DEPTH = 3;

export interface ListInput {
  source: SourceRef;
  /** How many containers have led to it. */
  depth?: number;
}

/** The source as opened, and either the scan that it is or the scans that it holds. */
export type Findings = { source: SourceRef } & (
  { inspection: Inspection; contents?: never } | { contents: Contents; inspection?: never }
);

/** The page then opens it as photographs. Among dropped files, such a table is found earlier. */
async function refusePoseTable(
  source: ByteSource,
  head: Uint8Array,
  signal: AbortSignal,
): Promise<void> {
  if (head.includes(0) || !/\.(jpe?g|png)\b/i.test(new TextDecoder().decode(head))) return;
  if (!(await (await import('./photograph-formats.ts')).isPoseTable(source, head, signal))) return;
  const reason = 'it is a table of panoramas; to read it as points, say what its columns hold';
  throw new ScanError(source.name, reason, 'unsupported');
}

/** The source as opened, with its contents if it is a container. */
async function listScans(
  { source: ref, depth = 0, options }: OpenInput & ListInput,
  { signal }: TaskContext,
): Promise<{ source: SourceRef; contents?: Contents }> {
  const source = await openSource(ref, signal);
  const head = await source.read(0, HEAD_BYTES, { signal });
  const packing = otherPackingOf(head);
  if (packing) {
    const reason = `it is packed as ${packing}, and only ZIP and gzip open as they are; unpack it first`;
    throw new ScanError(ref.name, reason, 'unsupported');
  }
  const kind = containerKindOf(head);
  if (!kind && ref.kind === 'url' && !options.columns) await refusePoseTable(source, head, signal);
  if (!kind) return { source: source.ref };
  if (depth >= MAX_DEPTH || (kind === 'vpc' && depth > 0 && ref.kind !== 'packed')) {
    const reason = 'archives or lists lie too deep within each other here; open the inner ones';
    throw new ScanError(ref.name, reason, 'unsupported');
  }
  const { contentsOf } = await import('../../io/containers/contents.ts');
  return { source: source.ref, contents: await contentsOf(source, kind, signal, customFormatFor) };
}

export const containerTasks = {
  async inspectOrList(input: OpenInput & ListInput, context: TaskContext): Promise<Findings> {
    const { source, contents } = await listScans(input, context);
    if (contents) return { source, contents };
    return { source, inspection: await openTasks.inspect({ ...input, source }, context) };
  },

  async unpack(
    { source, folder }: { source: PackedRef; folder: string },
    { signal, progress }: TaskContext,
  ): Promise<PackedRef> {
    return (await import('../../io/containers/contents.ts')).unpack(
      source,
      folder,
      signal,
      progress,
    );
  },

  /** Differs once a file has been overwritten. */
  async stamp({ source }: { source: SourceRef }, { signal }: TaskContext): Promise<string> {
    return stampOf(await openSource(source, signal), signal);
  },
};
