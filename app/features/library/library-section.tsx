import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { libraryOf } from '../../../engine/index.ts';
import type { Library, LibraryEntry, StorageUse } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { showJob } from '../../ui/inspecting.ts';
import { formatBytes } from '../../ui/numbers.ts';
import { DownloadItem } from './downloads.tsx';
import { EntryItem } from './entry-item.tsx';
import { askToKeep, clearingRule } from './keep-storage.ts';
import { freeBytesOf } from './storage-watch.ts';
import './library.css';

const REFRESH_MILLISECONDS = 250;
const ENTRIES_AT_A_TIME = 12;
const RECENT_ENTRIES = 4;
const NEARLY_FULL_SHARE = 0.1;

/** What `read` gives, read again as the library changes. Null if it fails; undefined at first. */
function useLibrary<T>(library: Library, read: () => Promise<T>): T | null | undefined {
  const [value, setValue] = useState<T | null>();
  useEffect(() => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const refresh = (): void => {
      timer = undefined;
      read().then(setValue, () => setValue(null));
    };
    refresh();
    const stop = library.onChange(() => (timer ??= setTimeout(refresh, REFRESH_MILLISECONDS)));
    return () => {
      clearTimeout(timer);
      stop();
    };
  }, [library]);
  return value;
}

function StorageNote({ page, use }: PageProps & { use: StorageUse }): JSX.Element {
  const { usedBytes, quotaBytes = 0, persistent } = use;
  return (
    <>
      <p class="muted">
        {usedBytes !== undefined && `${formatBytes(usedBytes)} of storage used. `}
        {persistent ? 'The browser will keep it, unless this is a private window.' : clearingRule()}
      </p>
      {freeBytesOf(use) < NEARLY_FULL_SHARE * quotaBytes && (
        <p class="warning">Storage is nearly full. Delete scans to make room.</p>
      )}
      {!persistent && <button onClick={() => askToKeep(page)}>Ask the browser to keep it</button>}
    </>
  );
}

function Entries({ page, entries }: PageProps & { entries: LibraryEntry[] }): JSX.Element {
  const [count, setCount] = useState(ENTRIES_AT_A_TIME);
  const [search, setSearch] = useState('');
  const found = entries.filter(({ name }) => name.toLowerCase().includes(search.toLowerCase()));
  return (
    <>
      {(entries.length > ENTRIES_AT_A_TIME || search) && (
        <input
          type="text"
          aria-label="Find in the library"
          placeholder={`Find among ${entries.length} scans`}
          value={search}
          onInput={(event) => setSearch(event.currentTarget.value)}
        />
      )}
      <ul class="library-list">
        {found.slice(0, count).map((entry) => (
          <EntryItem key={entry.id} page={page} entry={entry} />
        ))}
      </ul>
      {found.length > count && <button onClick={() => setCount(2 * count)}>Show more</button>}
    </>
  );
}

export function LibraryContents({ page }: PageProps): JSX.Element | null {
  const library = libraryOf(page.viewer);
  const entries = useLibrary(library, () => library.list());
  const use = useLibrary(library, () => library.storage());
  if (entries === undefined) return null;
  if (entries === null) {
    return <p class="warning">This browser gives the page no storage, so scans are not kept.</p>;
  }
  if (entries.length === 0) {
    return <p class="muted">Scans that you open are kept here, and reopen without their files.</p>;
  }
  return (
    <>
      <Entries page={page} entries={entries} />
      {use && <StorageNote page={page} use={use} />}
    </>
  );
}

/** The newest entries, for the empty page. */
export function RecentScans({ page }: PageProps): JSX.Element | null {
  const library = libraryOf(page.viewer);
  const entries = useLibrary(library, () => library.list()) ?? [];
  if (entries.length === 0) return null;
  return (
    <section class="stack recent" aria-label="Recent scans">
      <h3>Recent scans</h3>
      <ul class="library-list">
        {entries.slice(0, RECENT_ENTRIES).map((entry) => (
          <EntryItem key={entry.id} page={page} entry={entry} />
        ))}
      </ul>
      {entries.length > RECENT_ENTRIES && (
        <button onClick={() => showJob(page, 'Library')}>All {entries.length} scans</button>
      )}
    </section>
  );
}

export function Downloads({ page }: PageProps): JSX.Element {
  const library = libraryOf(page.viewer);
  const downloads = useLibrary(library, () => library.downloads()) ?? [];
  return (
    <ul aria-label="Downloads" hidden={downloads.length === 0}>
      {downloads.map((download) => (
        <DownloadItem key={download.id} page={page} download={download} />
      ))}
    </ul>
  );
}
