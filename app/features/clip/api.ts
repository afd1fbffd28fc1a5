export { addClip } from './clip-actions.ts';
