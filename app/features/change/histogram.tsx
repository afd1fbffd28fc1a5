/** The histogram of all distances, over the colours that they get. A part of it can filter the view. */
import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { appearanceOf, processingOf } from '../../../engine/index.ts';
import type { Dataset, DistanceHistogram, Filter, Viewer } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { Slider, Toggle } from '../../ui/fields.tsx';
import { useSignal, useViewer } from '../../ui/hooks.ts';
import { RampView } from '../../ui/ramp-view.tsx';
import { countText, lengthText } from './figures.tsx';

const LEGEND_MILLISECONDS = 500;
const COLOURED_BY = ['distance', 'significantDistance'];

export function useHistogram(
  { viewer, notices }: PageProps['page'],
  dataset: Dataset,
): DistanceHistogram | undefined {
  const [histogram, setHistogram] = useState<DistanceHistogram>();
  const count = (signal: AbortSignal): unknown =>
    processingOf(viewer).histogramOf(dataset, { signal }).then(setHistogram, notices.error);
  useSignal(count, [dataset, dataset.points]);
  return histogram;
}

/** The bars and the ramp, which is left out while the points are coloured by something else. */
export function HistogramView({
  viewer,
  dataset,
  histogram,
}: {
  viewer: Viewer;
  dataset: Dataset;
  histogram: DistanceHistogram;
}): JSX.Element {
  useViewer(viewer, 'frame', LEGEND_MILLISECONDS);
  const { min, max, below, above } = histogram;
  const { colourBy, ramp } = appearanceOf(viewer).legendOf(dataset);
  const shown = typeof colourBy === 'object' && COLOURED_BY.includes(colourBy.attribute) && ramp;
  return (
    <div>
      <RampView range={[min, max]} colours={[]} {...shown} histogram={histogram} />
      <p class="muted ends">
        <span>{lengthText(viewer, min)}</span>
        {min === -max && <span>0</span>}
        <span>{lengthText(viewer, max)}</span>
      </p>
      {below + above > 0 && (
        <p class="muted">{countText(below + above)} points lie beyond these ends.</p>
      )}
    </div>
  );
}

export function FilteringHistogram({
  page,
  dataset,
}: PageProps & { dataset: Dataset }): JSX.Element {
  const { viewer } = page;
  const histogram = useHistogram(page, dataset);
  const pressedAt = useRef<number>();
  if (!histogram) return <progress aria-label="Counting the distances" />;
  const { min, max, counts, below, above } = histogram;
  const appearance = appearanceOf(viewer);
  const { filters } = appearance.styleOf(dataset);
  const filterOf = (name: string): Filter | undefined =>
    filters.find(({ attribute }) => attribute === name);
  function setFilter(attribute: string, limits?: Omit<Filter, 'attribute'>): void {
    const others = filters.filter((own) => own.attribute !== attribute);
    appearance.setStyle(dataset, {
      filters: limits ? [...others, { attribute, ...limits }] : others,
    });
  }

  // Limits are counted in bins from the left end. One at an end lets everything beyond it through.
  const bins = counts.length;
  const distanceAt = (edge: number): number => min + ((max - min) * edge) / bins;
  const edgeAt = (share: number): number => Math.max(0, Math.min(bins, Math.round(bins * share)));
  const { min: least = min, max: most = max } = filterOf('distance') ?? {};
  const [from, to] = [least, most].map((limit) => edgeAt((limit - min) / (max - min)));
  function show(...edges: number[]): void {
    const [low, high] = edges.sort((a, b) => a - b);
    const limits = {
      ...(low > 0 && { min: distanceAt(low) }),
      ...(high < bins && { max: distanceAt(high) }),
    };
    setFilter('distance', low < high && high - low < bins ? limits : undefined);
  }
  function edgeUnder(event: JSX.TargetedPointerEvent<HTMLElement>): number {
    const { left, width } = event.currentTarget.getBoundingClientRect();
    return edgeAt((event.clientX - left) / width);
  }
  const inside = counts
    .slice(from, to)
    .reduce((sum, count) => sum + count, (from === 0 ? below : 0) + (to === bins ? above : 0));
  return (
    <>
      <div
        class="distance-filter"
        title="Drag across it to show only those distances"
        style={{ '--from': `${(100 * from) / bins}%`, '--to': `${(100 * to) / bins}%` }}
        onPointerDown={(event) => {
          event.currentTarget.setPointerCapture(event.pointerId);
          pressedAt.current = edgeUnder(event);
        }}
        onPointerUp={(event) => {
          if (pressedAt.current !== undefined) show(pressedAt.current, edgeUnder(event));
          pressedAt.current = undefined;
        }}
      >
        <HistogramView viewer={viewer} dataset={dataset} histogram={histogram} />
      </div>
      <Slider
        label="Show from"
        min={0}
        max={bins}
        step={1}
        value={from}
        onChange={(edge) => show(Math.min(edge, to - 1), to)}
      />
      <Slider
        label="Show up to"
        min={0}
        max={bins}
        step={1}
        value={to}
        onChange={(edge) => show(from, Math.max(edge, from + 1))}
      />
      {filterOf('distance') && (
        <div class="row">
          <span class="muted" role="status">
            {countText(inside)} points are in this range.
          </span>
          <button onClick={() => setFilter('distance')}>Show all</button>
        </div>
      )}
      {dataset.attributes.includes('significant') && (
        <Toggle
          label="Only significant change"
          value={filterOf('significant') !== undefined}
          onChange={(on) => setFilter('significant', on ? { min: 1 } : undefined)}
        />
      )}
    </>
  );
}
