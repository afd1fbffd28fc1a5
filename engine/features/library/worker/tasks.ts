/** Worker tasks of the offline library. */
import { mirror } from './mirror.ts';
import { drawThumbnail } from './thumbnail.ts';
import { writeArchive } from './write-archive.ts';

export const tasks = { mirror, writeArchive, drawThumbnail };
