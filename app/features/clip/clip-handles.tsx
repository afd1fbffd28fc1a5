/** The outline and the handles of the selected clip. */
import { vec3 } from 'gl-matrix';
import type { JSX } from 'preact';
import { axesOfClip } from '../../../engine/index.ts';
import type { BoxClip, Clip, PaneView, SlabClip, Vec3 } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { closed, CornerHandles, Handle, Lines } from '../../ui/shapes/drawing.tsx';
import { between, extentAlong, moved, replaced, UP } from '../../ui/shapes/space.ts';
import { LIFT, MOVE, TURN } from '../../ui/shapes/symbols.ts';
import { changerOf } from './clip-actions.ts';

interface Props<Own extends Clip> extends PageProps {
  pane: PaneView;
  index: number;
  clip: Own;
}

// prettier-ignore
const SQUARE = [[-1, -1], [1, -1], [1, 1], [-1, 1]];
const LIFT_PIXELS = 34;

function BoxHandles({ page, pane, index, clip }: Props<BoxClip>): JSX.Element {
  const { centre, size, rotation } = clip;
  const change = changerOf(page, index, clip);
  const axes = axesOfClip(clip);
  const at = (...shares: number[]): Vec3 =>
    axes.reduce((point, axis, own) => moved(point, axis, (shares[own] * size[own]) / 2), centre);
  const rings = [-1, 1].map((z) => closed(SQUARE.map(([x, y]) => at(x, y, z))));
  const posts = SQUARE.map(([x, y]) => [at(x, y, -1), at(x, y, 1)]);
  const pixel = Math.abs(pane.unitsPerPixel(centre));

  function face(own: number, sign: number): JSX.Element {
    function resize(shift: Vec3, done: boolean): void {
      const side = Math.max(
        Math.min(pixel, size[own]),
        size[own] + sign * vec3.dot(shift, axes[own]),
      );
      const middle = moved(centre, axes[own], (sign * (side - size[own])) / 2);
      change({ centre: middle, size: replaced(size, own, side) }, 'Resize the clipping box', done);
    }
    const label = `Resize the box at ${sign > 0 ? '+' : '-'}${'xyz'[own]}`;
    const middle = at(...replaced([0, 0, 0], own, sign));
    return <Handle pane={pane} label={label} at={middle} axis={axes[own]} onMove={resize} />;
  }
  const move = (shift: Vec3, done: boolean): void =>
    change({ centre: moved(centre, shift) }, 'Move the clipping box', done);
  const turnHandle = at(1, -1, 1);
  function turn(shift: Vec3, done: boolean): void {
    const [before, after] = [turnHandle, moved(turnHandle, shift)].map((point) => {
      const [x, y] = between(centre, point);
      return (Math.atan2(y, x) * 180) / Math.PI;
    });
    const heading = rotation[2] + (after - before);
    const turned = replaced(rotation, 2, heading - 360 * Math.round(heading / 360));
    change({ rotation: turned }, 'Turn the clipping box', done);
  }
  const above = moved(at(0, 0, 1), UP, LIFT_PIXELS * pixel);
  return (
    <>
      <Lines pane={pane} lines={[...rings, ...posts]} />
      {[0, 1, 2].flatMap((own) => [face(own, -1), face(own, 1)])}
      <Handle pane={pane} label="Turn the box" at={turnHandle} symbol={TURN} onMove={turn} />
      <Handle pane={pane} label="Lift the box" at={above} axis={UP} symbol={LIFT} onMove={move} />
      <Handle pane={pane} label="Move the box" at={centre} symbol={MOVE} onMove={move} />
    </>
  );
}

function SlabHandles({ page, pane, index, clip }: Props<SlabClip>): JSX.Element {
  const { centre } = clip;
  const normal = vec3.normalize([], clip.normal) as Vec3;
  const across = Math.hypot(normal[0], normal[1]) > 0 ? vec3.cross([], UP, normal) : [1, 0, 0];
  const first = vec3.normalize([], across) as Vec3;
  const second = vec3.cross([], normal, first) as Vec3;
  const [us, vs] = [first, second].map((axis) => extentAlong(page.viewer, centre, axis));
  const frame = SQUARE.map(([u, v]) =>
    moved(moved(centre, first, us[Number(u > 0)]), second, vs[Number(v > 0)]),
  );
  const sweep = (shift: Vec3, done: boolean): void =>
    changerOf(page, index, clip)({ centre: moved(centre, shift) }, 'Sweep the slab', done);
  return (
    <>
      <Lines pane={pane} lines={[closed(frame)]} faint />
      <Handle
        pane={pane}
        label="Sweep the slab"
        at={centre}
        axis={normal}
        symbol={LIFT}
        onMove={sweep}
      />
    </>
  );
}

export function ClipHandles({ clip, ...props }: Props<Clip>): JSX.Element {
  if (clip.shape === 'box') return <BoxHandles {...props} clip={clip} />;
  if (clip.shape === 'slab') return <SlabHandles {...props} clip={clip} />;
  const { page, pane, index } = props;
  const change = changerOf(page, index, clip);
  return (
    <>
      <Lines pane={pane} lines={[closed(clip.corners)]} />
      <CornerHandles
        pane={pane}
        corners={clip.corners}
        onChange={(corners, done) => change({ corners }, 'Move a corner of the polygon', done)}
      />
    </>
  );
}
