/** Other tools' hierarchies. They are tried before the raw formats, as COPC is also LAZ. */
import type { TreeFormat } from './tree-format.ts';

export interface TreeFormatEntry {
  /** Decides from the first bytes alone, never from the name. The first match wins. */
  recognise(head: Uint8Array): boolean;
  load(): Promise<TreeFormat>;
}

export const TREE_FORMATS: Record<string, TreeFormatEntry> = {};
