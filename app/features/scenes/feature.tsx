import type { PageFeature } from '../../page.ts';
import { onDemand } from '../../ui/on-demand.tsx';
import { startLastScene } from './last-scene.ts';
import { offerUndoOfRemoval } from './offer-undo.ts';

const SceneControls = onDemand(() => import('./scene-controls.tsx'), 'SceneControls');

export default {
  order: 95,
  start(page) {
    startLastScene(page);
    offerUndoOfRemoval(page);
  },
  jobs: [
    {
      title: 'Save and share',
      about: 'Save the scene to a file, load one, or copy a link to the view',
      when: () => true,
      Body: SceneControls,
    },
  ],
} satisfies PageFeature;
