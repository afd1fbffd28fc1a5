import type { PageFeature } from '../../page.ts';
import { ofType } from '../../ui/inspecting.ts';
import { onDemand } from '../../ui/on-demand.tsx';
import { watchStorage } from './storage-watch.ts';

const KeepButton = onDemand(() => import('./downloads.tsx'), 'KeepButton');
const Downloads = onDemand(() => import('./library-section.tsx'), 'Downloads');
const LibraryContents = onDemand(() => import('./library-section.tsx'), 'LibraryContents');
const RecentScans = onDemand(() => import('./library-section.tsx'), 'RecentScans');

export default {
  order: 85,

  start(page) {
    watchStorage(page);
    // If this does not load, the page is offline, and there is nothing to resume yet.
    const resume = (): void =>
      void import('./downloads.tsx').then(
        ({ resumeDownloads }) => resumeDownloads(page),
        () => {},
      );
    resume();
    addEventListener('online', resume);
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
