import { unionAll } from '../base/box.ts';
import type { Box } from '../base/box.ts';
import type { PreviewHook } from '../building/build-input.ts';
import type { Preview, PreviewRequest } from '../building/worker/previews.ts';
import { draftSpacing } from '../formats/focus.ts';
import type { ScanPlan } from '../formats/scan-format.ts';
import { mergeRanges } from '../formats/tree-format.ts';
import type { SceneDataset } from './scene-dataset.ts';

/** Collects samples of a scan as it is read, so that it shows before its tree exists. */
export class DraftPreview implements PreviewHook {
  readonly #dataset: SceneDataset;
  readonly #plan: ScanPlan;
  readonly #points: () => number;
  readonly #first: Preview[] = [];

  /** `points` says how many the draft may have in all. */
  constructor(dataset: SceneDataset, plan: ScanPlan, points: () => number) {
    this.#dataset = dataset;
    this.#plan = plan;
    this.#points = points;
  }

  request(first: boolean): PreviewRequest[] {
    const { vertexOptions } = this.#dataset.derived;
    const { draft } = this.#dataset.facts;
    if (first) return [{ vertexOptions, points: this.#points() / 2 }];
    // A scan of one range is built about as soon as it is read.
    if (this.#plan.rangeCount === 1) return [];
    const spacing = draft && draftSpacing(draft.focus, draft.schema);
    return [
      {
        vertexOptions,
        points: Math.ceil(this.#points() / 2 / this.#plan.rangeCount),
        spacing,
      },
    ];
  }

  receive(previews: readonly Preview[]): void {
    for (const preview of previews) this.#add(preview);
  }

  #add(preview: Preview): void {
    const { draft } = this.#dataset.facts;
    if (!draft) return void this.#first.push(preview);
    const ranges = mergeRanges(draft.ranges, preview.ranges);
    this.#dataset.update({ draft: { ...draft, ranges, blocks: [...draft.blocks, preview.block] } });
  }

  /** Where the first sample lies, in the scan's own coordinates. */
  get focus(): Box {
    return unionAll(this.#first.map((preview) => preview.focus));
  }

  /** Forgets the first sample, which must then be taken again. */
  discard(): void {
    this.#first.length = 0;
  }

  /** Shows the first sample, all at once so that the opening view is framed once. */
  show(): void {
    const { focus } = this;
    const previews = this.#first.splice(0);
    if (previews.length === 0) return;
    const draft = {
      schema: this.#plan.schema,
      points: Math.round(this.#plan.estimatedPoints),
      focus,
      ranges: previews.map((preview) => preview.ranges).reduce(mergeRanges),
      blocks: previews.map((preview) => preview.block),
    };
    this.#dataset.update({ draft });
  }
}
