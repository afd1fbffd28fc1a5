import type { Dataset, Viewer } from '../../engine/index.ts';

export const isBusy = ({ state }: Dataset): boolean => state === 'reading' || state === 'building';

export const isLoading = ({ datasets }: Viewer): boolean => datasets.some(isBusy);

export const readyScans = ({ datasets }: Viewer): Dataset[] =>
  datasets.filter(({ state }) => state === 'ready');

export const hasNoPointsYet = ({ state, points }: Dataset): boolean =>
  state === 'reading' && points === 0;
