import { unionAll } from '../base/box.ts';
import type { Box } from '../base/box.ts';
import type { PreviewHook } from '../building/build-input.ts';
import type { Preview, PreviewRequest } from '../building/worker/previews.ts';
import { draftSpacing } from '../formats/focus.ts';
import type { ScanPlan } from '../formats/scan-format.ts';
import { mergeRanges } from '../formats/tree-format.ts';
import type { Draft, DraftSample } from './dataset-facts.ts';
import type { SceneDataset } from './scene-dataset.ts';
import { storedFrustum } from './stored-frustum.ts';
import type { ChosenView, ViewQuery } from './view-query.ts';

/** Beside its even sample, a draft takes about this many points for each pixel of a chosen view. */
const DETAIL_POINTS_PER_PIXEL = 1.5;
const MAX_DETAIL_POINTS = 2_000_000;
/** Bounds what a pick sends to a worker. */
const MAX_DETAIL_BLOCK_POINTS = 250_000;
const DETAIL_SPACING_PIXELS = 1.5;

/** A first sample with fewer points than this only outlines its scan, and is replaced by the next. */
const OUTLINE_POINTS = 500;

const pointsIn = (samples: readonly DraftSample[]): number =>
  samples.reduce((sum, { block }) => sum + block.count, 0);

const withSamples = (draft: Omit<Draft, 'samples' | 'blocks'>, samples: DraftSample[]): Draft => ({
  ...draft,
  samples,
  blocks: samples.map(({ block }) => block),
});

/** Collects samples of a scan as it is read, so that it shows before its tree exists. */
export class DraftPreview implements PreviewHook {
  /** Where the scan's ranges lie, which says how many of them share the detail of a view. */
  rangeBoxes: () => readonly Box[] | undefined = () => undefined;
  readonly #dataset: SceneDataset;
  readonly #plan: ScanPlan;
  readonly #views: ViewQuery;
  readonly #points: () => number;
  readonly #first: Preview[] = [];
  readonly #isOneOfMany: boolean;
  #mayBeOutline: boolean;

  /** `points` says how many the even sample may have in all. */
  constructor(
    dataset: SceneDataset,
    plan: ScanPlan,
    views: ViewQuery,
    points: () => number,
    isOneOfMany: boolean,
  ) {
    this.#dataset = dataset;
    this.#plan = plan;
    this.#views = views;
    this.#points = points;
    this.#isOneOfMany = this.#mayBeOutline = isOneOfMany;
  }

  request(first: boolean): PreviewRequest[] {
    const { vertexOptions } = this.#dataset.derived;
    const { draft } = this.#dataset.facts;
    const { rangeCount } = this.#plan;
    if (first) return [{ vertexOptions, points: this.#points() / 2, isSparse: this.#isOneOfMany }];
    // A scan of one range is built about as soon as it is read.
    if (rangeCount === 1) return [];
    const spacing = draft && draftSpacing(draft.focus, draft.schema);
    const even = { vertexOptions, points: Math.ceil(this.#points() / 2 / rangeCount), spacing };
    const view = draft && this.#views.chosenView(this.#dataset);
    return view ? [even, ...this.#detailRequest(even, view)] : [even];
  }

  receive(previews: readonly Preview[]): void {
    const { draft } = this.#dataset.facts;
    if (!draft) return void this.#first.push(...previews);
    if (previews.length === 0) return;
    if (this.isOutline) return this.#replace(previews);
    const ranges = previews.map((own) => own.ranges).reduce(mergeRanges, draft.ranges);
    const focus = unionAll([draft.focus, ...previews.map((own) => own.focus)]);
    const samples = [...draft.samples, ...this.#samplesOf(previews)];
    this.#dataset.update({ draft: withSamples({ ...draft, ranges, focus }, samples) });
  }

  /** Where the first sample lies, in the scan's own coordinates. */
  get focus(): Box {
    return unionAll(this.#first.map((preview) => preview.focus));
  }

  /** Whether the draft has so few of the scan's points that it should be sampled again. */
  get isOutline(): boolean {
    const { draft } = this.#dataset.facts;
    return this.#mayBeOutline && draft !== undefined && pointsIn(draft.samples) < OUTLINE_POINTS;
  }

  /** Forgets the first sample, which must then be taken again. */
  discard(): void {
    this.#first.length = 0;
  }

  /** Shows the first sample, all at once so that the opening view is framed once. */
  show(): void {
    const previews = this.#first.splice(0);
    if (previews.length > 0) this.#dataset.update({ draft: this.#draftOf(previews) });
  }

  #replace(previews: readonly Preview[]): void {
    this.#mayBeOutline = false;
    const generation = this.#dataset.facts.generation + 1;
    this.#dataset.update({ draft: this.#draftOf(previews), generation });
  }

  #draftOf(previews: readonly Preview[]): Draft {
    const { schema, layout, estimatedPoints } = this.#plan;
    const focus = unionAll(previews.map((preview) => preview.focus));
    const ranges = previews.map((preview) => preview.ranges).reduce(mergeRanges);
    const draft = { schema, layout, points: Math.round(estimatedPoints), focus, ranges };
    return withSamples(draft, this.#samplesOf(previews));
  }

  #samplesOf(previews: readonly Preview[]): DraftSample[] {
    const viewKey = this.#views.chosenView(this.#dataset)?.key ?? {};
    return previews.map(({ block, rows, isDetail }) => ({
      block,
      rows,
      viewKey: isDetail ? viewKey : undefined,
    }));
  }

  #detailRequest(even: PreviewRequest, view: ChosenView): PreviewRequest[] {
    const dataset = this.#dataset;
    const wanted = Math.min(MAX_DETAIL_POINTS, DETAIL_POINTS_PER_PIXEL * view.pixels);
    if (!this.#makeRoom(wanted, view)) return [];
    const isInView = (box: Box): boolean => this.#views.distanceTo(dataset, box) < Infinity;
    // The boxes of neighbouring ranges overlap, so one more seems to be in view than is.
    const sharers = (this.rangeBoxes()?.filter(isInView).length ?? this.#plan.rangeCount) - 1;
    const { projector } = dataset.facts;
    const spacing = (DETAIL_SPACING_PIXELS * view.pixelSize) / (projector?.spacingScale ?? 1);
    return [
      {
        ...even,
        points: Math.min(MAX_DETAIL_BLOCK_POINTS, Math.ceil(wanted / Math.max(1, sharers))),
        spacing: Math.min(even.spacing!, spacing),
        within: storedFrustum(view, this.#plan.schema, dataset.derived.matrix, projector),
      },
    ];
  }

  /** Once the detail has `most` points, that of earlier views goes. False if it is all of this view. */
  #makeRoom(most: number, view: ChosenView): boolean {
    const { draft, generation } = this.#dataset.facts;
    const { samples } = draft!;
    if (pointsIn(samples.filter(({ viewKey }) => viewKey)) < most) return true;
    const kept = samples.filter(({ viewKey }) => !viewKey || viewKey === view.key);
    if (kept.length === samples.length) return false;
    // A new generation restarts the picture, which must not show points that cannot be picked.
    this.#dataset.update({ draft: withSamples(draft!, kept), generation: generation + 1 });
    return true;
  }
}
