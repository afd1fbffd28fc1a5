import { measurementsOf } from '../../../engine/index.ts';
import type { VolumeOptions } from '../../../engine/index.ts';
import { perPage } from '../../page.ts';
import type { Page } from '../../page.ts';
import { runWithProgress } from '../../ui/run-with-progress.ts';
import type { Running } from '../../ui/run-with-progress.ts';
import { Value } from '../../ui/value.ts';

/** The volumes being computed, by the id of their measurement. */
export const volumeJobsOf = perPage(() => new Value<ReadonlyMap<number, Running>>(new Map()));

export function computeVolume(page: Page, id: number): Promise<void> {
  const jobs = volumeJobsOf(page);
  const measurements = measurementsOf(page.viewer);
  jobs.get().get(id)?.cancel();
  let shown: Running | undefined;
  function show(running?: Running): void {
    const others = [...jobs.get()].filter(([, job]) => job !== shown);
    shown = running;
    jobs.set(new Map(running ? [...others, [id, running]] : others));
  }
  const gone = (): boolean => !measurements.list.some((own) => own.id === id);
  const stop = page.viewer.on('change', () => gone() && shown?.cancel());
  const work = (options: VolumeOptions): unknown => measurements.computeVolume(id, options);
  return runWithProgress(page.notices, show, work).finally(stop);
}
