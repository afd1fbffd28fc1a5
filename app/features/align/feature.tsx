import type { PageFeature } from '../../page.ts';
import { onDemand } from '../../ui/on-demand.tsx';
import { useValue } from '../../ui/value.ts';
import { TOOLS } from './state.ts';

const AlignForm = onDemand(() => import('./align-form.tsx'), 'AlignForm');
const AlignTool = onDemand(() => import('./align-tool.tsx'), 'AlignTool');

export default {
  order: 69,

  jobs: [
    {
      title: 'Align',
      about: 'Register scans onto each other, a model or control points, or level one',
      when: ({ viewer }) => viewer.datasets.length > 0,
      Body: AlignForm,
    },
  ],

  Overlay({ page }) {
    const tool = useValue(page.tool) ?? '';
    return Object.values(TOOLS).includes(tool) ? <AlignTool page={page} tool={tool} /> : null;
  },
} satisfies PageFeature;
