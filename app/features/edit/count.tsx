import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Selection } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { useSignal } from '../../ui/hooks.ts';

/** Lets the picture have the workers first. */
const DELAY_MILLISECONDS = 200;

/** The exact number of selected points. A change cancels the count that is under way. */
export function Count({ page, selection }: PageProps & { selection?: Selection }): JSX.Element {
  const revision = selection && !selection.empty ? selection.revision : undefined;
  const [counted, setCounted] = useState<{ revision: string; text: string }>();
  async function count(signal: AbortSignal): Promise<void> {
    await new Promise((resolve) => setTimeout(resolve, DELAY_MILLISECONDS));
    if (!selection || revision === undefined || signal.aborted) return;
    const say = (text: string): void => void (signal.aborted || setCounted({ revision, text }));
    const onProgress = (fraction: number): void => say(`Counting… ${Math.floor(100 * fraction)}%`);
    try {
      const { points } = await selection.measure({ signal, onProgress });
      say(`${points.toLocaleString('en')} ${points === 1 ? 'point' : 'points'} selected`);
    } catch (error) {
      say('The selection could not be counted');
      page.notices.error(error);
    }
  }
  useSignal(count, [selection, revision]);

  const text = counted && counted.revision === revision ? counted.text : 'Counting…';
  return <span class="edit-count">{revision === undefined ? 'Nothing selected' : text}</span>;
}
