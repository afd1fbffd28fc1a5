import type { PageFeature } from '../../page.ts';
import { ofType } from '../../ui/inspecting.ts';
import { onDemand } from '../../ui/on-demand.tsx';
import { KeepButton, resumeDownloads } from './downloads.tsx';
import { watchStorage } from './storage-watch.ts';

const Downloads = onDemand(async () => (await import('./library-section.tsx')).Downloads);
const LibraryContents = onDemand(
  async () => (await import('./library-section.tsx')).LibraryContents,
);
const RecentScans = onDemand(async () => (await import('./library-section.tsx')).RecentScans);

export default {
  order: 85,

  start(page) {
    watchStorage(page);
    void resumeDownloads(page);
    addEventListener('online', () => void resumeDownloads(page));
  },

  List: Downloads,
  Welcome: RecentScans,

  jobs: [
    {
      title: 'Library',
      about: 'Reopen, rename, save or delete the scans that this browser keeps',
      when: () => true,
      Body: LibraryContents,
    },
  ],

  layerPanels: [
    {
      title: '',
      when: (page, subject) => subject.datasets.length === 1 && ofType('points')(page, subject),
      Body: ({ page, datasets }) => <KeepButton page={page} dataset={datasets[0]} />,
    },
  ],
} satisfies PageFeature;
