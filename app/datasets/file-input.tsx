import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { PageProps } from '../page.ts';
import { openFiles } from './open-files.ts';

export const chooseFiles = (): void => document.getElementById('files')!.click();

export function FilePicker({ page }: PageProps): JSX.Element {
  function pick({ currentTarget: input }: JSX.TargetedEvent<HTMLInputElement>): void {
    openFiles(page, [...input.files!]);
    // Or choosing the same file again would not count as a change.
    input.value = '';
  }
  return (
    <>
      <input id="files" type="file" multiple hidden onChange={pick} />
      <button onClick={chooseFiles}>Open…</button>
    </>
  );
}

/** The whole window takes drops. */
export function DropZone({ page }: PageProps): JSX.Element {
  const [over, setOver] = useState(false);
  useEffect(() => {
    const controller = new AbortController();
    const on = (
      type: 'dragover' | 'dragleave' | 'drop',
      then: (event: DragEvent) => void,
    ): void => {
      const listener = (event: DragEvent): void => {
        if (!event.dataTransfer?.types.includes('Files')) return;
        event.preventDefault();
        then(event);
      };
      document.addEventListener(type, listener, { signal: controller.signal });
    };
    on('dragover', () => setOver(true));
    on('dragleave', (event) => setOver(event.relatedTarget !== null));
    on('drop', (event) => {
      setOver(false);
      openFiles(page, [...event.dataTransfer!.files]);
    });
    return () => controller.abort();
  }, []);
  return (
    <div class="drop-zone" hidden={!over}>
      Drop to open
    </div>
  );
}
