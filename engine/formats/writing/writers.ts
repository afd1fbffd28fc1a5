import type { PointEncoder, Writer } from './writer.ts';

export type ExportFormat = 'las' | 'laz' | 'copc.laz' | 'e57' | 'ply' | 'csv';

const las = async (): Promise<Writer> => (await import('../las/writer/las-writer.ts')).lasWriter;

/** By the ending of their files' names. LAZ and COPC start from the records of LAS. */
export const WRITERS = {
  las,
  laz: las,
  'copc.laz': las,
  e57: async (): Promise<PointEncoder> => (await import('../e57/writer/e57-writer.ts')).e57Encoder,
  ply: async (): Promise<Writer> => (await import('../ply/writer/ply-writer.ts')).plyWriter,
  csv: async (): Promise<Writer> => (await import('../text/writer/csv-writer.ts')).csvWriter,
} satisfies Record<ExportFormat, unknown>;

export const EXPORT_FORMATS = Object.keys(WRITERS) as ExportFormat[];

export const isExportFormat = (name: unknown): name is ExportFormat =>
  typeof name === 'string' && Object.hasOwn(WRITERS, name);

/** The format that a file's name asks for. `.copc.laz` is found before `.laz`. */
export const formatOfName = (name: string): ExportFormat | undefined =>
  EXPORT_FORMATS.findLast((format) => name.toLowerCase().endsWith(`.${format}`));
