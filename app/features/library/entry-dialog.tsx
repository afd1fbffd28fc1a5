import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { libraryOf } from '../../../engine/index.ts';
import type { LibraryEntry } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { Dialog } from '../../ui/dialog.tsx';
import { download } from '../../ui/download.ts';
import { useJob } from '../../ui/run-with-progress.ts';

type Props = PageProps & { entry: LibraryEntry; onClose: () => void };

export function EntryDialog({ page, entry, onClose }: Props): JSX.Element {
  const library = libraryOf(page.viewer);
  const [name, setName] = useState(entry.name);
  const [deleting, setDeleting] = useState(false);
  // Closing the dialog cancels a save.
  const [saving, run] = useJob(page.notices);
  function finish(work: Promise<unknown>): void {
    onClose();
    work.catch(page.notices.error);
  }
  function rename(event: Event): void {
    event.preventDefault();
    finish(library.rename(entry.id, name));
  }
  const save = (): Promise<void> =>
    run(async (options) => {
      const file = await library.archive(entry.id, options);
      download(file, file.name);
    }).then(onClose);

  if (saving) {
    return (
      <Dialog title="Scan in the library" onClose={onClose}>
        <p role="status">Saving {entry.name} as a .still file…</p>
        <progress aria-label={`Saving ${entry.name}`} value={saving.fraction} />
        <div class="row">
          <button onClick={onClose}>Cancel</button>
        </div>
      </Dialog>
    );
  }
  return (
    <Dialog title="Scan in the library" onClose={onClose}>
      <form class="row" onSubmit={rename}>
        <input
          type="text"
          class="library-name"
          aria-label="Name"
          value={name}
          onInput={(event) => setName(event.currentTarget.value)}
        />
        <button disabled={!name.trim()}>Rename</button>
      </form>
      <div class="row wrap">
        <button onClick={save}>Save as .still</button>
        <button onClick={() => (deleting ? finish(library.delete(entry.id)) : setDeleting(true))}>
          {deleting ? 'Delete for good' : 'Delete'}
        </button>
      </div>
      {deleting && (
        <p class="warning" role="alert">
          This deletes the browser's copy and any edits to it. Your own files are not touched.
        </p>
      )}
    </Dialog>
  );
}
