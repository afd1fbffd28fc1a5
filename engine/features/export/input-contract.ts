/** The contract of what an export reads. */
import type { TaskOptions } from '../../../scheduler/task-pool.ts';
import type { Crs } from '../../crs/crs.ts';
import type { Schema } from '../../formats/schema.ts';
import type { ValueRange } from '../../formats/tree-format.ts';
import type { Corridor } from '../../points/corridor.ts';
import { sharing } from '../../reading/part-job.ts';
import type { PartJob, PartOptions } from '../../reading/part-job.ts';
import type { PhotographRef } from '../../reading/photograph-refs.ts';
import type { Placement } from '../../reading/worker/region-points.ts';
import type { Conversion, Part } from './worker/tasks.ts';

export interface ExportSource {
  readonly name: string;
  readonly schema: Schema;
  /** Unknown for a raw scan. */
  readonly ranges?: readonly ValueRange[];
  readonly photographs?: readonly PhotographRef[];
  /** The number of its dataset, from 1. */
  readonly dataset?: number;
  /** Where a scene has put it. It counts only in an input that has a `heightScale`. */
  readonly placement?: Placement;
  /** Into the system that the user asked for, as the last step. */
  readonly conversion?: Conversion;
}

export interface ExportInput {
  readonly sources: readonly ExportSource[];
  /** The scans that were chosen too, but lie outside the region. */
  readonly unreached?: readonly Omit<ExportSource, 'photographs'>[];
  readonly crs?: Crs;
  /** Whether points have been edited or moved. */
  readonly altered: boolean;
  /** What the user should know of how the sources were brought together. */
  readonly warnings?: readonly string[];
  readonly heightScale?: number;
  readonly corridor?: Corridor;
  /** Runs a job on every part, and collects the results in order. */
  read<Result>(job: PartJob<Part, Result>): Promise<void>;
}

export const sharingOutput = (options: PartOptions): TaskOptions =>
  sharing(options, 'shaping', 'encoding');
