import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { libraryOf } from '../../../engine/index.ts';
import type { Dataset, LibraryEntry } from '../../../engine/index.ts';
import { bringIntoView, openingsOf, setSideBySide } from '../../ui/bring-into-view.ts';
import type { PageProps } from '../../page.ts';
import { IconButton } from '../../ui/icon-button.tsx';
import { formatBytes, formatCount } from '../../ui/numbers.ts';
import { onDemand } from '../../ui/on-demand.tsx';

const EntryDialog = onDemand(() => import('./entry-dialog.tsx'), 'EntryDialog');

const MORE = 'M12 5.5v.1M12 12v.1M12 18.5v.1';
const dates = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium' });

const TROUBLES = {
  damaged: 'Damaged: open its file again.',
  newer: 'Stored by a newer version of Stillpoint.',
};

type Props = PageProps & { entry: LibraryEntry };

function Thumbnail({ page, entry }: Props): JSX.Element {
  const [url, setUrl] = useState<string>();
  useEffect(() => {
    const made = libraryOf(page.viewer).thumbnail(entry.id).then(URL.createObjectURL);
    // An entry that cannot be read has no picture, and says so itself.
    made.then(setUrl, () => {});
    return () => void made.then(URL.revokeObjectURL, () => {});
  }, [entry.id]);
  return <span class="library-thumbnail">{url && <img src={url} alt="" />}</span>;
}

export function EntryItem({ page, entry }: Props): JSX.Element {
  const { id, name, state, points, bytes, createdAt, edited } = entry;
  const [editing, setEditing] = useState(false);
  async function open(): Promise<void> {
    const { viewer, notices } = page;
    const earlier = new Set<Dataset>(viewer.layers);
    const end = openingsOf(page).begin?.();
    const opened: Dataset[] = [];
    await notices.attempt(async () => {
      const dataset = await libraryOf(viewer).open(id);
      setSideBySide(viewer, [dataset]);
      bringIntoView(viewer, [dataset]);
      if (!earlier.has(dataset)) opened.push(dataset);
    });
    end?.(opened);
  }
  return (
    <li class="row">
      <button
        class="library-entry"
        title={`Open ${name}`}
        disabled={state === 'newer'}
        onClick={open}
      >
        <Thumbnail page={page} entry={entry} />
        <span class="library-name">{name}</span>
        {state === 'sound' ? (
          <span class="muted">{`${entry.type ? '' : `${formatCount(points)} points, `}${formatBytes(bytes)}`}</span>
        ) : (
          <span class="library-trouble">{TROUBLES[state]}</span>
        )}
        <span class="muted">{dates.format(createdAt) + (edited ? ', edited' : '')}</span>
      </button>
      <IconButton
        label={`Rename, save or delete ${name}`}
        path={MORE}
        disabled={state === 'newer'}
        onClick={() => setEditing(true)}
      />
      {editing && <EntryDialog page={page} entry={entry} onClose={() => setEditing(false)} />}
    </li>
  );
}
