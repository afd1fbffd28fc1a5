import { vec3 } from 'gl-matrix';
import type { JSX } from 'preact';
import { panesOf } from '../../../engine/index.ts';
import type { PaneView, Vec3 } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { closed, InPanes, Lines } from '../../ui/shapes/drawing.tsx';
import { between, moved } from '../../ui/shapes/space.ts';

/** The edges of what a pane sees, from its eye to the depth of its target. */
function edgesOf({ camera, rect: [left, top, right, bottom], ray }: PaneView): Vec3[][] {
  const ahead = between(camera.position, camera.target);
  const rays = [ray(left, top), ray(right, top), ray(right, bottom), ray(left, bottom)];
  const far = rays.map(({ origin, direction }) =>
    moved(
      origin,
      direction,
      vec3.dot(between(origin, camera.target), ahead) / vec3.dot(direction, ahead),
    ),
  );
  const near = rays.map(({ origin }) => origin);
  return [closed(near), closed(far), ...far.map((corner, index) => [near[index], corner])];
}

/** Shows the 3D view's camera in the plan, the side and the front. */
export const Frustum = ({ page }: PageProps): JSX.Element => (
  <InPanes page={page}>
    {(pane) =>
      pane.camera !== page.viewer.camera && (
        <g class="frustum">
          <Lines pane={pane} lines={edgesOf(panesOf(page.viewer)[0])} />
        </g>
      )
    }
  </InPanes>
);
