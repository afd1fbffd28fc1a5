/** What other features of the page use to save a file. */
export { saveAs } from './save-as.ts';
