/** The lines between panes, their captions, the labels of arranged scans, and the swipe's divider. */
import type { JSX } from 'preact';
import { layoutOf, panesOf } from '../../../engine/index.ts';
import type { PaneView, Vec3 } from '../../../engine/index.ts';
import { groupsOf } from '../../ui/dataset-groups.ts';
import type { PageProps } from '../../page.ts';
import { useViewer } from '../../ui/hooks.ts';
import { pointOn } from '../../ui/pointer-and-keys.ts';
import { Frustum } from './frustum.tsx';
import './layout.css';

const VIEW_NAMES = ['3D', 'Plan', 'Side', 'Front'];
const KEY_STEPS = new Map([
  ['ArrowLeft', -0.02],
  ['ArrowDown', -0.02],
  ['ArrowRight', 0.02],
  ['ArrowUp', 0.02],
  ['PageDown', -0.1],
  ['PageUp', 0.1],
  ['Home', -1],
  ['End', 1],
]);

const MAX_NAMES = 2;
const MAX_LABELS = 30;

function captionOf({ layers }: PaneView): string {
  const names = groupsOf(layers).map(({ name }) => name);
  if (names.length > MAX_NAMES) return `${names[0]} and ${names.length - 1} more`;
  return names.join(', ') || 'Nothing shown';
}

/** Each name stands at the middle of its scan's near edge. */
function ArrangedLabels({ page: { viewer } }: PageProps): JSX.Element {
  useViewer(viewer, 'frame');
  const [pane] = panesOf(viewer);
  const labels = groupsOf(pane.layers)
    .slice(0, MAX_LABELS)
    .map(({ name, datasets: [{ bounds }] }) => {
      const edge: Vec3 = [(bounds.min[0] + bounds.max[0]) / 2, bounds.min[1], bounds.min[2]];
      const [left, top] = pane.project(edge) ?? [];
      return (
        left !== undefined && (
          <span class="caption arranged" style={{ left, top }}>
            {name}
          </span>
        )
      );
    });
  return <>{labels}</>;
}

function Divider({ page: { viewer, canvas } }: PageProps): JSX.Element {
  const layout = layoutOf(viewer);
  function drag(event: JSX.TargetedPointerEvent<HTMLElement>): void {
    if (!event.currentTarget.hasPointerCapture(event.pointerId)) return;
    layout.divider = pointOn(canvas, event)[0] / canvas.clientWidth;
  }
  function key(event: KeyboardEvent): void {
    const step = KEY_STEPS.get(event.key);
    if (!step) return;
    event.preventDefault();
    layout.divider += step;
  }
  return (
    <div
      class="divider"
      role="slider"
      tabIndex={0}
      aria-label="Swipe divider"
      aria-valuemin={0}
      aria-valuemax={100}
      aria-valuenow={Math.round(100 * layout.divider)}
      style={{ left: `${100 * layout.divider}%` }}
      onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
      onPointerMove={drag}
      onKeyDown={key}
    />
  );
}

export function PaneFrames({ page }: PageProps): JSX.Element {
  const { viewer } = page;
  // A resize moves the panes without changing the scene.
  useViewer(viewer, 'frame', 200);
  useViewer(viewer, 'change');
  const layout = layoutOf(viewer);
  const { mode, byPlace } = layout;
  const panes = mode === 'arranged' ? [] : panesOf(viewer);
  return (
    <>
      {mode === 'views' && <Frustum page={page} />}
      {mode === 'arranged' && <ArrangedLabels page={page} />}
      {panes.map((pane, index) => {
        const [left, top, right, bottom] = pane.rect;
        const style = { left, top, width: right - left, height: bottom - top };
        return (
          <div
            class="pane-frame"
            data-top={top === 0}
            data-right={right === page.canvas.clientWidth}
            style={style}
          >
            <span class="caption">{mode === 'views' ? VIEW_NAMES[index] : captionOf(pane)}</span>
          </div>
        );
      })}
      {mode === 'swipe' && <Divider page={page} />}
      {(byPlace || mode === 'arranged') && (
        <button class="true-places" onClick={() => layout.together()}>
          Show true places
        </button>
      )}
    </>
  );
}
