/** Takes a raw scan to its first picture. */
import { isEmpty } from '../base/box.ts';
import { ScanInput } from '../building/build-input.ts';
import type { ScanLocation } from '../crs/georeference.ts';
import type { ScanPlan } from '../formats/scan-format.ts';
import { DraftPreview } from './draft-preview.ts';
import type { SceneDataset } from './scene-dataset.ts';
import type { Scene } from './scene.ts';
import type { ViewQuery } from './view-query.ts';

/** All drafts together hold about this many points. */
const DRAFT_POINTS = 1_000_000;
const MIN_DRAFT_POINTS = 4000;

/** Many scans share this many reads for their first picture, as a browser takes a millisecond for each. */
const SHARED_RUNS = 12_000;
const RUNS_PER_SCAN = { least: 24, most: 128 };
const SMALL_SAMPLE = { runs: 64, runLength: 32 };

export interface ShownDraft {
  readonly input: ScanInput;
  /** Takes a fuller sample if the first was a mere outline. */
  fillIn(): Promise<void>;
}

/**
 * Each of many scans gives a smaller sample, and a LAZ tile only the first point of its chunks, so
 * that a whole survey shows before anything is decoded. `place` puts the scan into the scene.
 */
export async function showDraft(
  scene: Scene,
  views: ViewQuery,
  dataset: SceneDataset,
  plan: ScanPlan,
  place: (scan: ScanLocation) => Promise<void>,
): Promise<ShownDraft> {
  const drafts = (): number => scene.datasets.filter((own) => own.state !== 'ready').length;
  const points = (): number => Math.max(MIN_DRAFT_POINTS, DRAFT_POINTS / drafts());
  const { opensMany } = scene;
  const preview = new DraftPreview(dataset, plan, views, points, opensMany);
  const task = { rank: 'overview', order: dataset.id, disk: true, signal: dataset.signal } as const;
  const { least, most } = RUNS_PER_SCAN;
  const runs = Math.min(most, Math.max(least, Math.ceil(SHARED_RUNS / drafts())));
  const sample = async (): Promise<ScanInput> => {
    const input = new ScanInput(scene.pool, plan, preview);
    if (opensMany) await input.preview({ runs, runLength: 64, undecoded: true }, task);
    else await input.firstSample(task);
    return input;
  };

  let input = await sample();
  if (!isEmpty(preview.focus)) {
    await place({ ...plan.schema, focus: preview.focus });
    if (dataset.facts.reprojection) {
      // Only the sample could tell where the scan is, and so how to project it.
      preview.discard();
      input = await sample();
    }
    preview.rangeBoxes = () => input.rangeBoxes;
    preview.show();
  }
  return {
    input,
    async fillIn() {
      if (preview.isOutline) await input.preview(SMALL_SAMPLE, { ...task, rank: 'detail' });
    },
  };
}
