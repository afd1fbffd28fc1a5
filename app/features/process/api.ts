export { JobButton } from './job.tsx';
