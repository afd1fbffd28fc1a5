import type { PageFeature } from '../../page.ts';
import { offeredOf } from '../../ui/export-offer.ts';
import { onDemand } from '../../ui/on-demand.tsx';
import { useValue } from '../../ui/value.ts';

const ExportDialog = onDemand(() => import('./export-dialog.tsx'), 'ExportDialog');
const SceneExportDialog = onDemand(() => import('./export-dialog.tsx'), 'SceneExportDialog');

const EXPORT = 'M12 4v11M7 10l5 5 5-5M5 20h14';

export default {
  order: 52,

  start: () =>
    // If this does not load, the next visit sweeps.
    void import('./save-file.ts').then(
      ({ sweepTemporaryFiles }) => sweepTemporaryFiles(),
      () => {},
    ),

  commands: (page) => [
    {
      label: 'Export points',
      about: 'Save scans, or what is clipped of them, to a file',
      button: { bar: 'tools', word: 'Export', icon: EXPORT, last: true },
      enabled: page.viewer.datasets.length > 0,
      run: () => offeredOf(page).set('scene'),
    },
  ],

  Overlay({ page }) {
    const offer = useValue(offeredOf(page));
    if (!offer) return null;
    return offer === 'scene' ? (
      <SceneExportDialog page={page} />
    ) : (
      <ExportDialog page={page} offer={offer} />
    );
  },
} satisfies PageFeature;
