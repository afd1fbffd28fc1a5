/** Handles that move, lift and turn the moving scan. A drag is one step of the history. */
import { mat4, quat } from 'gl-matrix';
import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import { placementOf, shownAt } from '../../../engine/index.ts';
import type { Dataset, PaneView, Placement, Vec3 } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { Handle, Lines } from '../../ui/shapes/drawing.tsx';
import { between, moved, UP } from '../../ui/shapes/space.ts';
import { LIFT, MOVE, TURN } from '../../ui/shapes/symbols.ts';

const ARM_PIXELS = { lift: 44, turn: 90 };

export function MoveHandles({
  page,
  pane,
  layer,
}: PageProps & { pane: PaneView; layer: Dataset }): JSX.Element {
  const drag = useRef<{ placement: Placement; sofar: number[] }>();
  const { middle: position, heading } = placementOf(page.viewer, layer);
  const centre = shownAt({ position, dataset: layer });
  const pixel = Math.abs(pane.unitsPerPixel(centre));
  const radians = (heading * Math.PI) / 180;
  const arm = moved([0, 0, 0], [Math.cos(radians), Math.sin(radians), 0], ARM_PIXELS.turn * pixel);
  const [top, tip] = [moved(centre, UP, ARM_PIXELS.lift * pixel), moved(centre, arm)];

  /** `motion` is the whole way since the drag began. */
  function follow(motion: number[], done: boolean): void {
    const { placement, sofar } = drag.current ?? { placement: placementOf(page.viewer, layer) };
    const step = sofar ? mat4.multiply([], motion, mat4.invert([], sofar)!) : motion;
    placement.apply(step as number[], { merge: true });
    drag.current = done ? undefined : { placement, sofar: motion };
  }
  const slide = (shift: Vec3, done: boolean): void =>
    follow(mat4.fromTranslation([], shift) as number[], done);
  function turn(shift: Vec3, done: boolean): void {
    const [x, y] = between(centre, moved(tip, shift));
    const rotation = quat.setAxisAngle([], UP, Math.atan2(y, x) - radians);
    follow(
      mat4.fromRotationTranslationScaleOrigin(
        [],
        rotation,
        [0, 0, 0],
        [1, 1, 1],
        position,
      ) as number[],
      done,
    );
  }
  return (
    <>
      <Lines pane={pane} lines={[[top, centre, tip]]} faint />
      <Handle pane={pane} label="Turn the scan" at={tip} symbol={TURN} onMove={turn} />
      <Handle pane={pane} label="Lift the scan" at={top} axis={UP} symbol={LIFT} onMove={slide} />
      <Handle pane={pane} label="Move the scan" at={centre} symbol={MOVE} onMove={slide} />
    </>
  );
}
