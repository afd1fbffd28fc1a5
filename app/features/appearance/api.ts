export { labelOfAttribute } from './attribute-labels.ts';
export { CategoryList } from './legend-view.tsx';
