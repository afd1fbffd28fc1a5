/** Takes away everything above a height, so that a room or a storey is seen from above. */
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { clipsOf, findStoreys } from '../../../engine/index.ts';
import type { BoxClip, Dataset, Storey, Vec3 } from '../../../engine/index.ts';
import { perPage } from '../../page.ts';
import type { Page, PageProps } from '../../page.ts';
import { Slider } from '../../ui/fields.tsx';
import { LEAST_LENGTH } from '../../ui/shapes/space.ts';
import { steeredPane } from '../../ui/steered-pane.ts';
import { CEILING, ceilingIndexOf, changerOf } from './clip-actions.ts';
import './clip.css';

/** How far up a storey it is cut: under its lamps and beams, and over its doors. */
const CUT_SHARE = 0.8;
/** The box reaches this share beyond the scans, so that it takes their outermost points too. */
const MARGIN = 0.02;

const searchOf = perPage((): { key?: string; storeys?: Promise<Storey[]> } => ({}));

/** Remembers the last answer, which the slider needs again. */
function storeysOf(page: Page, layers: readonly Dataset[]): Promise<Storey[]> {
  const search = searchOf(page);
  const key = JSON.stringify(layers.map(({ bounds, points }) => [bounds, points]));
  if (search.key !== key) Object.assign(search, { key, storeys: findStoreys(page.viewer, layers) });
  return search.storeys!;
}

const cutOf = ({ floor, ceiling }: Storey): number => floor + CUT_SHARE * (ceiling - floor);

function extentOf(layers: readonly Dataset[], axis: number): [number, number] {
  const ends = layers.flatMap(({ bounds }) => [bounds.min[axis], bounds.max[axis]]);
  const finite = ends.filter(Number.isFinite);
  return [Math.min(...finite), Math.max(...finite)];
}

function boxAbove(layers: readonly Dataset[], height: number): Pick<BoxClip, 'centre' | 'size'> {
  const spans = [0, 1, 2].map((axis) => {
    const [low, high] = extentOf(layers, axis);
    const margin = MARGIN * (high - low) + LEAST_LENGTH;
    return axis === 2 ? [height, Math.max(high, height) + margin] : [low - margin, high + margin];
  });
  return {
    centre: spans.map(([low, high]) => (low + high) / 2) as Vec3,
    size: spans.map(([low, high]) => high - low) as Vec3,
  };
}

export async function liftCeiling(page: Page): Promise<void> {
  const { viewer, notices } = page;
  const { layers } = steeredPane(viewer);
  if (layers.length === 0) return void notices.info('Show a scan first.');
  const loading = layers.some(({ state }) => state !== 'ready');
  const dismiss = loading
    ? notices.info('The ceiling lifts as soon as the scan is built.')
    : undefined;
  const top = (await storeysOf(page, layers).finally(dismiss)).at(-1);
  if (ceilingIndexOf(page) >= 0) return;
  if (!top)
    notices.info('No ceiling was found, so the top is cut off. Set the height with the slider.');
  const [floor, ceiling] = extentOf(layers, 2);
  const box = boxAbove(layers, cutOf(top ?? { floor, ceiling }));
  const clip: BoxClip = {
    shape: 'box',
    mode: 'outside',
    name: CEILING,
    rotation: [0, 0, 0],
    ...box,
  };
  clipsOf(viewer).set([...clipsOf(viewer).list, clip], 'Lift the ceiling');
}

export function CeilingCard({ page, index }: PageProps & { index: number }): JSX.Element | null {
  const clips = clipsOf(page.viewer);
  const clip = clips.list[index] as BoxClip;
  const isUnder = ({ bounds: { min, max } }: Dataset): boolean =>
    [0, 1].every(
      (axis) => Math.abs((min[axis] + max[axis]) / 2 - clip.centre[axis]) <= clip.size[axis] / 2,
    );
  const layers = steeredPane(page.viewer).layers.filter(isUnder);
  const [storeys, setStoreys] = useState<Storey[]>([]);
  useEffect(() => {
    // Without storeys there is still the slider for the height.
    storeysOf(page, layers).then(setStoreys, () => setStoreys([]));
  }, [layers.length]);
  if (layers.length === 0) return null;

  const height = clip.centre[2] - clip.size[2] / 2;
  const [low, high] = extentOf(layers, 2);
  const storey = Math.max(1, storeys.findLastIndex(({ floor }) => floor < height) + 1);
  const cutAt = (to: number): void => changerOf(page, index, clip)(boxAbove(layers, to), '', false);
  return (
    <section class="tool-card ceiling-card" aria-label={CEILING}>
      <div class="stack" onChange={() => clips.set(clips.list, 'Move the ceiling cut')}>
        {storeys.length > 1 && (
          <Slider
            label={`Storey ${storey} of ${storeys.length}`}
            min={1}
            max={storeys.length}
            step={1}
            value={storey}
            onChange={(to) => cutAt(cutOf(storeys[to - 1]))}
          />
        )}
        {/* From the bottom of the scans, so that the slider's numbers stay small. */}
        <Slider
          label="Cut height"
          min={0}
          max={high - low}
          value={height - low}
          onChange={(to) => cutAt(low + to)}
        />
      </div>
    </section>
  );
}
