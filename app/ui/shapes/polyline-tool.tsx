import type { JSX } from 'preact';
import { useLayoutEffect, useMemo } from 'preact/hooks';
import { paneAt } from '../../../engine/index.ts';
import type { Vec3 } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { onShortcut, onTap } from '../pointer-and-keys.ts';
import { steeredPane } from '../steered-pane.ts';
import { useValue, Value } from '../value.ts';
import { closed, InPanes, Lines } from './drawing.tsx';
import { atDepthOf, middleOf, onLevelOf } from './space.ts';

interface Props extends PageProps {
  /** An outline needs three corners, and a line two. A segment ends by itself with its second. */
  kind: 'outline' | 'line' | 'segment';
  onFinish(corners: readonly Vec3[]): void;
}

const SAME_PIXELS = 8;
const DOUBLE_CLICK_MILLISECONDS = 400;

/** The double click that ends a line must not also fly the camera. */
function swallowDoubleClick(): void {
  const signal = AbortSignal.timeout(DOUBLE_CLICK_MILLISECONDS);
  addEventListener('dblclick', (event) => event.stopPropagation(), {
    capture: true,
    once: true,
    signal,
  });
}

/** Collects corners from clicks on the scan, for as long as it is rendered. */
export function PolylineTool({ page, kind, onFinish }: Props): JSX.Element {
  const { viewer, canvas } = page;
  const placed = useMemo(() => new Value<readonly Vec3[]>([]), []);
  const corners = useValue(placed);
  const least = kind === 'outline' ? 3 : 2;

  function finish(): void {
    if (placed.get().length < least) return;
    page.tool.set(undefined);
    void page.notices.attempt(() => onFinish(placed.get()));
  }

  function add(x: number, y: number): void {
    const pane = paneAt(viewer, x, y);
    const before = placed.get();
    const isHit = (corner?: Vec3): boolean => {
      const shown = corner && pane.project(corner);
      return shown !== undefined && Math.hypot(shown[0] - x, shown[1] - y) <= SAME_PIXELS;
    };
    if (isHit(before.at(-1)) || (kind === 'outline' && isHit(before[0]))) {
      swallowDoubleClick();
      return finish();
    }
    const surface = pane.surfaceAt(x, y);
    const anchor = before.at(-1) ?? pane.camera.target;
    placed.set([
      ...before,
      surface ? atDepthOf(pane, x, y, surface) : onLevelOf(pane, x, y, anchor),
    ]);
    if (kind === 'segment') finish();
  }

  function pressKey(event: KeyboardEvent): void {
    if (event.target instanceof HTMLButtonElement) return;
    if (event.key === 'Enter') finish();
    else if (event.key === 'Backspace') placed.set(placed.get().slice(0, -1));
    else if (event.key === ' ') add(...middleOf(steeredPane(viewer)));
    else return;
    event.preventDefault();
  }

  useLayoutEffect(() => {
    canvas.focus();
    const stops = [onTap(canvas, add), onShortcut(pressKey)];
    return () => stops.forEach((stop) => stop());
  }, []);

  return (
    <>
      <InPanes page={page}>
        {(pane) => (
          <>
            <Lines
              pane={pane}
              lines={[kind === 'outline' && corners.length > 2 ? closed(corners) : corners]}
            />
            {corners
              .map(pane.project)
              .map((shown) => shown && <circle cx={shown[0]} cy={shown[1]} r={4} />)}
          </>
        )}
      </InPanes>
      <div class="shape-hint notice" role="status">
        <span>Click each {kind === 'segment' ? 'end' : 'corner'}. Backspace takes one back.</span>
        <button disabled={corners.length < least} onClick={finish}>
          Finish
        </button>
        <button onClick={() => page.tool.set(undefined)}>Cancel</button>
      </div>
    </>
  );
}
