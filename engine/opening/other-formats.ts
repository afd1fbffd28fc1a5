/** What to open in place of a file that the readers of scans have refused. */
import type { TaskPool } from '../../scheduler/task-pool.ts';
import type { ScanError } from '../base/scan-error.ts';
import type { SourceRef } from '../io/byte-source.ts';
import { extensionOf } from '../io/model-references.ts';
import { fileNameOf } from '../io/siblings.ts';
import { scansAt } from '../io/url-names.ts';
import type { FileType } from './file-type.ts';

export interface OtherFile {
  readonly source: SourceRef;
  readonly format: string;
  readonly type: FileType;
}

/** The models and drawings of a ZIP archive, or the file itself if its first bytes show one. */
export async function otherFilesIn(
  pool: TaskPool,
  types: readonly FileType[],
  source: SourceRef,
  refusal: ScanError,
  signal: AbortSignal,
): Promise<OtherFile[]> {
  const extension = extensionOf(fileNameOf(source));
  const taker = types.find(({ withoutPoints }) => withoutPoints?.includes(extension));
  if (taker && refusal.code === 'empty') return [{ source, format: extension, type: taker }];
  const task = { rank: 'overview', light: true, retry: false, signal } as const;
  const inside = await pool.run('files.identify', { source }, task).catch(() => []);
  const found = inside.flatMap((own) => {
    const type = types.find(({ extensions }) => extensions.includes(own.format));
    return type ? { ...own, type } : [];
  });
  if (found.length === 0) return [];
  if (found.length === 1 && found[0].source.kind === 'packed')
    return [{ ...found[0], source: { ...found[0].source, name: source.name, alone: true } }];
  const sources = found.map((own) => own.source);
  const wanted = scansAt(source, sources);
  return found.filter((own) => wanted.includes(own.source));
}
