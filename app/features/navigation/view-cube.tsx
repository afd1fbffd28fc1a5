import { vec3 } from 'gl-matrix';
import type { JSX } from 'preact';
import type { PaneView, StandardView, Vec3 } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { useViewer } from '../../ui/hooks.ts';
import { between, middleOf, moved } from '../../ui/shapes/space.ts';
import { steeredPane } from '../../ui/steered-pane.ts';
import { showFrom } from './standing.ts';
import './navigation.css';

/** Each face with its outward normal, and the direction in which its word reads. */
const FACES: readonly (readonly [StandardView, normal: Vec3, across: Vec3])[] = [
  ['top', [0, 0, 1], [1, 0, 0]],
  ['bottom', [0, 0, -1], [1, 0, 0]],
  ['front', [0, -1, 0], [1, 0, 0]],
  ['back', [0, 1, 0], [-1, 0, 0]],
  ['left', [-1, 0, 0], [0, -1, 0]],
  ['right', [1, 0, 0], [0, 1, 0]],
];

const SIDE_PIXELS = 44;
/** A press this near to a face's border means the edge or the corner. */
const EDGE_PIXELS = 9;
/** A face that is seen more nearly edge on than this is left out. */
const LEAST_COSINE = 0.05;

const cross = (a: Vec3, b: Vec3): Vec3 => vec3.cross([0, 0, 0], a, b) as Vec3;
const unit = (own: Vec3): Vec3 => vec3.normalize([0, 0, 0], own) as Vec3;

/** The scene's directions of the screen's right and down, and of the way to the eye. */
function axesOf(pane: PaneView): [Vec3, Vec3, Vec3] {
  const back = unit(between(pane.camera.target, pane.camera.position));
  const [x, y] = middleOf(pane);
  const [from, to] = [x, x + 100]
    .map((column) => pane.ray(column, y))
    .map(({ origin, direction }) => moved(origin, direction));
  const down = unit(cross(between(from, to), back));
  return [cross(back, down), down, back];
}

/** Turns with the camera. Its faces, edges and corners each give the view from there. */
export function ViewCube({ page }: PageProps): JSX.Element {
  useViewer(page.viewer, 'frame');
  const [right, down, back] = axesOf(steeredPane(page.viewer));
  const onScreen = (own: Vec3, length = 1): number[] =>
    [right, down].map((axis) => Number((length * vec3.dot(own, axis)).toFixed(3)));
  const faces = FACES.filter(([, normal]) => vec3.dot(normal, back) > LEAST_COSINE);
  return (
    <div class="view-cube" role="group" aria-label="View cube">
      {faces.map(([name, normal, across]) => {
        const along = cross(across, normal);
        function press({ detail, offsetX, offsetY }: MouseEvent): void {
          // A key gives a click with no place.
          const sideOf = (offset: number): number =>
            detail === 0
              ? 0
              : Number(offset > SIDE_PIXELS - EDGE_PIXELS) - Number(offset < EDGE_PIXELS);
          showFrom(page, moved(moved(normal, across, sideOf(offsetX)), along, sideOf(offsetY)));
        }
        const matrix = [onScreen(across), onScreen(along), onScreen(normal, SIDE_PIXELS / 2)];
        return (
          <button
            key={name}
            aria-label={`View from the ${name}`}
            style={{
              width: SIDE_PIXELS,
              height: SIDE_PIXELS,
              transform: `translate(-50%, -50%) matrix(${matrix})`,
            }}
            onClick={press}
          >
            {name}
          </button>
        );
      })}
    </div>
  );
}
