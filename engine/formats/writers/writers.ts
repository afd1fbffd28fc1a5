import type { Writer } from './writer.ts';

/** By the extension of their files. */
export const WRITERS = {
  las: async (): Promise<Writer> => (await import('./las.ts')).lasWriter,
  ply: async (): Promise<Writer> => (await import('./ply.ts')).plyWriter,
  csv: async (): Promise<Writer> => (await import('./csv.ts')).csvWriter,
};

export type ExportFormat = keyof typeof WRITERS;

export const isExportFormat = (name: unknown): name is ExportFormat =>
  typeof name === 'string' && Object.hasOwn(WRITERS, name);
