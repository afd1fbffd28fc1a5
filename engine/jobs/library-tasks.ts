/** Worker tasks of the offline library and of live data. */
import type { TaskContext } from '../../scheduler/messages.ts';
import type { EditLog } from '../edits/edit-log.ts';
import { filterPoints } from '../formats/columns.ts';
import type { Points } from '../formats/columns.ts';
import { recordsOfPoints } from '../formats/records.ts';
import type { RecordShape } from '../formats/records.ts';
import type { TreeRef } from '../formats/tree-format.ts';
import type { BlobRef, SourceRef } from '../io/byte-source.ts';
import { joinBytes } from '../io/join-bytes.ts';
import { openSource } from '../io/open-source.ts';
import { openTasks } from './open-tasks.ts';
import type { OpenInput } from './open-tasks.ts';

export const libraryTasks = {
  /** The source as opened, and its fingerprint: empty if it cannot be recognised again. */
  async recognise(
    { source, options }: OpenInput,
    context: TaskContext,
  ): Promise<{ source: SourceRef; fingerprint: string }> {
    const { ref } = await openSource(source, context.signal);
    return {
      source: ref,
      fingerprint: await openTasks.fingerprint({ source: ref, options }, context),
    };
  },

  /** Stores every file of a dataset as parts of the download `id`, and returns them as if dropped. */
  async mirror(input: { id: string; source: SourceRef }, context: TaskContext): Promise<BlobRef> {
    return (await import('./mirror.ts')).mirror(input.id, input.source, context);
  },

  async drawThumbnail(
    { trees, edits }: { trees: TreeRef[]; edits: EditLog },
    { signal }: TaskContext,
  ): Promise<Blob> {
    return (await import('./thumbnail.ts')).drawThumbnail(trees, edits, signal);
  },

  /** As in a file, a point with no finite position is a beam that did not return. */
  rowsOfBatches(
    input: { shape: RecordShape; batches: Points[] },
    context: TaskContext,
  ): Uint8Array {
    const parts = input.batches.map((batch) => {
      const { positions } = batch;
      const isPlaced = (index: number): boolean =>
        Number.isFinite(positions[3 * index] + positions[3 * index + 1] + positions[3 * index + 2]);
      return recordsOfPoints(filterPoints(batch, isPlaced), input.shape);
    });
    const rows = joinBytes(parts);
    context.transfer(rows.buffer);
    return rows;
  },
};
