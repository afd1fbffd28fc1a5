import { onDemand } from '../../ui/on-demand.tsx';

/** The figures of a dataset that a comparison made. It shows nothing for any other. */
export const ComparisonView = onDemand(() => import('./comparison-view.tsx'), 'ComparisonView');
