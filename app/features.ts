import type { PageFeature } from './page.ts';

const modules = import.meta.glob<{ default: PageFeature }>('./features/*/feature.tsx', {
  eager: true,
});

export const FEATURES: readonly PageFeature[] = Object.values(modules)
  .map((module) => module.default)
  .sort((a, b) => a.order - b.order);
