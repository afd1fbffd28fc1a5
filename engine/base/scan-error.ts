import type { ErrorRecord } from '../../scheduler/messages.ts';

export type ScanErrorCode =
  /** Not a scan, or not a valid one. */
  | 'invalid'
  /** Valid, but of a kind or version that this release cannot read. */
  | 'unsupported'
  /** A valid file with no points. */
  | 'empty'
  /** Text whose columns the user must assign; `rows` holds its first rows. */
  | 'ambiguous'
  /** The bytes could not be read or fetched. */
  | 'unreadable'
  /** Stored data fails its checksum, or has gone. */
  | 'damaged';

/** An error about a file. Its message names the file and the cause, in one line. */
export class ScanError extends Error {
  override readonly name = 'ScanError';
  readonly file: string;
  readonly reason: string;
  readonly code: ScanErrorCode;
  readonly rows?: string[][];
  /** For an ambiguous file: what its columns most likely hold, as the option `columns` takes it. */
  readonly columns?: string[];

  constructor(
    file: string,
    reason: string,
    code: ScanErrorCode = 'invalid',
    rows?: string[][],
    columns?: string[],
  ) {
    super(`${file}: ${reason}`);
    this.file = file;
    this.reason = reason;
    this.code = code;
    this.rows = rows;
    this.columns = columns;
  }
}

export const changedWhileRead = (file: string): ScanError =>
  new ScanError(
    file,
    'the file changed while it was read; try again once nothing is writing to it',
    'unreadable',
  );

export const messageOf = (error: unknown): string =>
  error instanceof Error ? error.message : String(error);

export const isAbort = (error: unknown): boolean =>
  error instanceof Error && error.name === 'AbortError';

/** Makes sure that a failure while working on `file` names it. Aborts pass through. */
export function errorInFile(file: string, error: unknown): Error {
  if (error instanceof ScanError || isAbort(error)) return error as Error;
  return Object.assign(new ScanError(file, messageOf(error), 'unreadable'), { cause: error });
}

/** The same, for a promise's `catch`. */
export const failInFile =
  (file: string) =>
  (error: unknown): Promise<never> =>
    Promise.reject(errorInFile(file, error));

export function reviveError(record: ErrorRecord): Error {
  if (record.name !== 'ScanError') return Object.assign(new Error(record.message), record);
  const { file, reason, code, rows, columns } = record as unknown as ScanError;
  const { outage } = record;
  return Object.assign(new ScanError(file, reason, code, rows, columns), outage ? { outage } : {});
}
