import { processingOf } from '../../../engine/index.ts';
import type { PageFeature } from '../../page.ts';
import { readyScans } from '../../ui/dataset-states.ts';
import { onDemand } from '../../ui/on-demand.tsx';
import { useValue } from '../../ui/value.ts';
import { previewedPointsOf } from './state.ts';
import './process.css';

const CompareForm = onDemand(() => import('./compare-form.tsx'), 'CompareForm');
const ProcessForm = onDemand(() => import('./process-form.tsx'), 'ProcessForm');
const PreviewDots = onDemand(() => import('./preview-dots.tsx'), 'PreviewDots');

export default {
  order: 70,

  start: ({ viewer }) => void processingOf(viewer),

  Overlay({ page }) {
    const points = useValue(previewedPointsOf(page));
    return points ? <PreviewDots page={page} points={points} /> : null;
  },

  jobs: [
    {
      title: 'Compare',
      about: 'Find the distances and the change between two scans',
      when: ({ viewer }) => readyScans(viewer).length > 0,
      Body: ({ page }) => <CompareForm page={page} datasets={readyScans(page.viewer)} />,
    },
    {
      title: 'Clean up',
      about: 'Remove outliers and noise, thin, smooth, or compute normals',
      when: ({ viewer }) => readyScans(viewer).length > 0,
      Body: ({ page }) => <ProcessForm page={page} datasets={readyScans(page.viewer)} />,
    },
  ],
} satisfies PageFeature;
