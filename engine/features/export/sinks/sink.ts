/** The contract of what turns encoded points into a file, on the main thread. */
import type { Content, Encoding, Tally } from '../../../formats/writing/writer.ts';
import type { ExportInput } from '../input-contract.ts';
import type { FileJob } from './file-job.ts';

export interface Sink {
  /** Takes what the format's writer has encoded, and may hand its buffer to a worker. */
  add(bytes: Uint8Array): Promise<void>;
  finish(tally: Tally, onProgress: (fraction: number) => void): Promise<void>;
}

/** What has been decided about an export. Each of its files opens a sink of its own. */
export interface SinkPlan {
  readonly encoding: Encoding;
  /** The share of a file's work that is left for `finish`. */
  readonly finishShare: number;
  open(job: FileJob): Promise<Sink>;
}

export type SinkPlanner = (content: Content, input: ExportInput) => Promise<SinkPlan>;
