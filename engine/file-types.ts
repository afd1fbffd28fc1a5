/** One entry for each feature that opens files which are not scans. Each loads on first use. */
import type { FileType } from './opening/file-type.ts';

export const FILE_TYPES: readonly FileType[] = [];
