import type { JSX } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { perPage } from '../../page.ts';
import type { Command, Page, PageProps } from '../../page.ts';
import { IconButton } from '../../ui/icon-button.tsx';
import { onDemand } from '../../ui/on-demand.tsx';
import { ColumnsDialog } from './columns-dialog.tsx';
import { readDrop } from './dropped-folders.ts';
import { openDropped, openFiles } from './open-files.ts';
import { pickFiles } from '../../ui/pick-files.ts';
import { useValue, Value } from '../../ui/value.ts';

const UrlDialog = onDemand(() => import('./url-dialog.tsx'), 'UrlDialog');

const FOLDER = 'M3 6h6l2 2h10v11H3z';
const GLOBE = 'M12 3a9 9 0 1 0 .01 0M3 12h18M12 3c-5 5-5 13 0 18M12 3c5 5 5 13 0 18';

export const chooseFiles = (): void => document.getElementById('files')!.click();

const askingUrlOf = perPage(() => new Value(false));

const chooseFolder = (page: Page): void =>
  pickFiles(page, { webkitdirectory: true }, (files) => openFiles(page, files));

export const openingCommands = (page: Page): Command[] => [
  { label: 'Open files', about: 'Add scans from this device', enabled: true, run: chooseFiles },
  {
    label: 'Open a folder',
    about: 'Add all its tiles as one',
    enabled: true,
    run: () => chooseFolder(page),
  },
  {
    label: 'Open a URL',
    about: 'Stream a scan from a server',
    enabled: true,
    run: () => askingUrlOf(page).set(true),
  },
];

export function FilePicker({ page }: PageProps): JSX.Element {
  const askingUrl = askingUrlOf(page);
  function pick({ currentTarget: input }: JSX.TargetedEvent<HTMLInputElement>): void {
    openFiles(page, [...input.files!]);
    // Otherwise, choosing the same file again would fire no change event.
    input.value = '';
  }
  return (
    <div class="row pickers">
      <input id="files" type="file" multiple hidden onChange={pick} />
      <button onClick={chooseFiles}>Open…</button>
      <IconButton label="Open a folder" path={FOLDER} onClick={() => chooseFolder(page)} />
      <IconButton label="Open a URL" path={GLOBE} onClick={() => askingUrl.set(true)} />
      {useValue(askingUrl) && <UrlDialog page={page} onClose={() => askingUrl.set(false)} />}
      <ColumnsDialog page={page} />
    </div>
  );
}

async function openDrop(page: Page, transfer: DataTransfer): Promise<void> {
  const { files, unreadable } = await readDrop(transfer);
  if (unreadable.length > 0) {
    const others = unreadable.length > 1 ? ` and ${unreadable.length - 1} more` : '';
    page.notices.error(`${unreadable[0]}${others}: the browser could not read this`);
  } else if (files.length === 0) {
    page.notices.error('There are no files in what you dropped.');
  }
  await openDropped(page, files);
}

/** The whole window takes drops. */
export function DropZone({ page }: PageProps): JSX.Element {
  const [over, setOver] = useState(false);
  useLayoutEffect(() => {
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
      void openDrop(page, event.dataTransfer!);
    });
    return () => controller.abort();
  }, []);
  return (
    <div class="drop-zone" hidden={!over}>
      Drop to open
    </div>
  );
}
