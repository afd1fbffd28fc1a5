/** CloudCompare's command line, as a peer for distances. */
import { spawnSync } from 'node:child_process';

export const CLOUD_COMPARE = process.env.STILLPOINT_CLOUDCOMPARE ?? 'CloudCompare';

/** It needs no screen this way. */
export const HEADLESS = { env: { ...process.env, QT_QPA_PLATFORM: 'offscreen' } };

export const hasCloudCompare = () => !spawnSync(CLOUD_COMPARE, ['-SILENT'], HEADLESS).error;

/** Writes the points of `a` with their distances to `b`, as text (`ASC`) or binary `PLY`. */
export const distanceArguments = (a, b, output, format) => [
  ...['-SILENT', '-AUTO_SAVE', 'OFF', '-C_EXPORT_FMT', format],
  ...(format === 'PLY' ? ['-PLY_EXPORT_FMT', 'BINARY_LE'] : []),
  ...['-O', a, '-O', b, '-C2C_DIST', '-POP_CLOUDS', '-SAVE_CLOUDS', 'FILE', output],
];
