/** Tells files that hold only photographs from the scans that they look like. */
import { withScratchAsync } from '../../base/scratch.ts';
import { startsWith } from '../../io/byte-source.ts';
import type { ByteSource } from '../../io/byte-source.ts';
import { referredSource } from '../../io/file-set.ts';
import { pathOfReference } from '../../io/model-references.ts';
import { openSource } from '../../io/open-source.ts';
import { imagesInTable } from '../../io/pose-tables.ts';

const IMAGES_TRIED = 3;

/** A list of points may name photographs too, so a table counts only if its images lie beside it. */
export async function isPoseTable(
  { ref }: ByteSource,
  head: Uint8Array,
  signal: AbortSignal,
): Promise<boolean> {
  for (const name of imagesInTable(new TextDecoder().decode(head)).slice(0, IMAGES_TRIED)) {
    try {
      await openSource(referredSource(ref, pathOfReference('', name)), signal);
      return true;
    } catch {
      signal.throwIfAborted();
    }
  }
  return false;
}

async function hasOnlyImages(source: ByteSource, signal: AbortSignal): Promise<boolean> {
  const { e57 } = await import('../../formats/e57/e57.ts');
  const plan = await withScratchAsync((scratch) => e57.plan(source, {}, { signal, scratch }));
  return plan.estimatedPoints === 0 && plan.photographs !== undefined;
}

export async function formatOfPhotographs(
  source: ByteSource,
  head: Uint8Array,
  signal: AbortSignal,
): Promise<string | undefined> {
  if (startsWith(head, 'ASTM-E57'))
    return (await hasOnlyImages(source, signal)) ? 'e57-images' : undefined;
  return (await isPoseTable(source, head, signal)) ? 'pose-table' : undefined;
}
