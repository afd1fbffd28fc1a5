/** The raw formats. A new one is a module and a line here. Each loads on first use. */
import type { ScanFormat } from './scan-format.ts';

interface Entry {
  /** Decides from the first bytes alone, never from the name. The first match wins. */
  recognise(head: Uint8Array): boolean;
  load(): Promise<ScanFormat>;
}

export const startsWith = (head: Uint8Array, text: string): boolean =>
  [...text].every((letter, index) => head[index] === letter.charCodeAt(0));

export const SCAN_FORMATS: Record<string, Entry> = {
  las: {
    recognise: (head) => startsWith(head, 'LASF'),
    load: async () => (await import('./las/las.ts')).las,
  },
};
