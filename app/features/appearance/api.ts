export { labelOfAttribute } from './attribute-labels.ts';
export { CategoryList } from './legend-view.tsx';
export { ColourField } from './colour-field.tsx';
