/** Scans that a program appends points to. See `docs/offline.md`. */
export { openLive } from './live-scan.ts';
export type { LiveOptions, LiveScan } from './live-scan.ts';
export { followSource } from './follow-source.ts';
export type { FollowedSource } from './follow-source.ts';
