import type { JSX } from 'preact';
import { libraryOf } from '../../../engine/index.ts';
import type { Dataset, Download } from '../../../engine/index.ts';
import type { Page, PageProps } from '../../page.ts';
import { CLOSE_ICON, IconButton } from '../../ui/icon-button.tsx';
import { useJob } from '../../ui/run-with-progress.ts';
import { protectStorage } from './keep-storage.ts';
import { warnIfTooLarge } from './storage-watch.ts';

async function keep(page: Page, source: Dataset | string, name: string): Promise<void> {
  await page.notices.attempt(async () => {
    await libraryOf(page.viewer).keepOffline(source, { name });
    page.notices.info(`${name} is now in the library, and opens without its server.`);
  });
}

/** Reports no errors. A download that fails again stays in the list, where Resume shows the cause. */
export async function resumeDownloads({ viewer }: Page): Promise<void> {
  const library = libraryOf(viewer);
  for (const { url, name, fraction } of await library.downloads().catch(() => [])) {
    if (fraction === undefined) await library.keepOffline(url, { name }).catch(() => {});
  }
}

export function KeepButton({
  page,
  dataset,
}: PageProps & { dataset: Dataset }): JSX.Element | null {
  const library = libraryOf(page.viewer);
  const [busy, run] = useJob(page.notices);
  function start(): Promise<void> {
    void protectStorage(page);
    void warnIfTooLarge(page, dataset);
    return run(() => keep(page, dataset, dataset.name));
  }
  if (!library.canKeep(dataset)) return null;
  return (
    <button disabled={Boolean(busy)} onClick={start}>
      {busy ? 'Downloading…' : 'Keep offline'}
    </button>
  );
}

export function DownloadItem({ page, download }: PageProps & { download: Download }): JSX.Element {
  const { id, name, url, fraction } = download;
  const cancel = (): unknown => libraryOf(page.viewer).delete(id).catch(page.notices.error);
  return (
    <li class="library-download">
      <div class="row">
        <span class="library-name" title={name}>
          {name}
        </span>
        {fraction === undefined && <button onClick={() => keep(page, url, name)}>Resume</button>}
        <IconButton label={`Cancel the download of ${name}`} path={CLOSE_ICON} onClick={cancel} />
      </div>
      {fraction === undefined ? (
        <p class="muted">The download is not finished.</p>
      ) : (
        <progress aria-label={`Downloading ${name}`} value={fraction} />
      )}
    </li>
  );
}
