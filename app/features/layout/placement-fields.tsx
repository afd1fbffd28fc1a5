import type { JSX } from 'preact';
import { useId, useLayoutEffect, useRef } from 'preact/hooks';
import { layoutOf, placementOf } from '../../../engine/index.ts';
import type { Dataset, Vec3 } from '../../../engine/index.ts';
import { bringIntoView } from '../../ui/bring-into-view.ts';
import type { PageProps } from '../../page.ts';
import { Choice, NumberField } from '../../ui/fields.tsx';
import { useValue } from '../../ui/value.ts';
import { dragToMove } from './drag-to-move.ts';
import './layout.css';

type Props = PageProps & { datasets: readonly Dataset[] };

const UP_AXES = [
  ['z', 'Z is up'],
  ['y', 'Y is up'],
] as const;

const rounded = (value: number): number => Number(value.toFixed(4)) || 0;

function DragButton({ page, datasets }: Props): JSX.Element {
  const tool = `move ${useId()}`;
  const active = useValue(page.tool) === tool;
  const latest = useRef(datasets);
  latest.current = datasets;
  useLayoutEffect(() => {
    if (!active) return undefined;
    const stop = dragToMove(page, () => latest.current);
    return () => {
      stop();
      if (page.tool.get() === tool) page.tool.set(undefined);
    };
  }, [active]);
  return (
    <button aria-pressed={active} onClick={() => page.tool.set(active ? undefined : tool)}>
      Drag to move
    </button>
  );
}

export function PlacementFields({ page, datasets }: Props): JSX.Element {
  const { viewer } = page;
  const placement = placementOf(viewer, ...datasets);
  const { offset, heading } = placement;
  const arranged = layoutOf(viewer).mode === 'arranged';

  /** For changes that can carry a scan far away. */
  function andFollow(change: () => void): void {
    change();
    bringIntoView(viewer, datasets);
  }
  function standUp(axis: 'y' | 'z'): void {
    placement.setUp(axis);
    viewer.zoomTo(...datasets);
  }
  function moveTo(axis: number, value: number): void {
    const by = offset.map((now, own) => (own === axis ? value - now : 0)) as Vec3;
    andFollow(() => placement.move(by));
  }

  return (
    <div class="stack">
      <Choice label="In the file" value={placement.up} options={UP_AXES} onChange={standUp} />
      <NumberField
        label="Turn (°)"
        value={rounded(heading)}
        onChange={(own) => placement.turn(own - heading)}
      />
      {arranged ? (
        <p class="muted">Show scans in their true places to move them.</p>
      ) : (
        [...'XYZ'].map((name, axis) => (
          <NumberField
            label={`Move ${name}`}
            value={rounded(offset[axis])}
            onChange={(own) => moveTo(axis, own)}
          />
        ))
      )}
      <div class="row wrap">
        {!arranged && <DragButton page={page} datasets={datasets} />}
        <button disabled={!placement.changed} onClick={() => andFollow(() => placement.reset())}>
          Reset position
        </button>
      </div>
    </div>
  );
}
