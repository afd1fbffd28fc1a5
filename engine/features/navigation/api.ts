import { unionAll } from '../../base/box.ts';
import type { Vec3 } from '../../base/box.ts';
import { addScaled, distance, normalise, subtract } from '../../base/vectors.ts';
import { perViewer } from '../../core.ts';
import type { Core } from '../../core.ts';
import { anglesOf, directionOf } from '../../frame/camera-moves.ts';
import { checkedCamera, fitted } from '../../frame/camera.ts';
import type { Camera, CameraState, SceneCamera } from '../../frame/camera.ts';
import { NAVIGATION_MODES } from '../../frame/controls.ts';
import type { NavigationMode } from '../../frame/controls.ts';
import { fly } from '../../frame/flight.ts';
import { checkedSpeed, freeCameras, steeredCamera } from '../../gpu/steered-camera.ts';
import type { Viewer } from '../../viewer.ts';
import { metreIn } from './metre.ts';

export { findStoreys } from './find-storeys.ts';
export type { Storey } from './model/storeys.ts';

const EYE_METRES = 1.6;
/** How far ahead a standing camera looks, which also sets the pace of walking. */
const GAZE_METRES = 4;
const STANDING_DEGREES = 65;

/** The direction in which each view looks. The front is seen from the south. */
const VIEWS = {
  top: [0, 0, -1],
  bottom: [0, 0, 1],
  front: [0, 1, 0],
  back: [0, -1, 0],
  left: [1, 0, 0],
  right: [-1, 0, 0],
} satisfies Record<string, Vec3>;

export type StandardView = keyof typeof VIEWS;

/** Flights resolve to false if something else moved the camera on the way. */
export interface Navigation {
  mode: NavigationMode;
  /** Of W, A, S and D, in units a second. When undefined, it follows the zoom. */
  speed: number | undefined;
  /** Setting it changes every pane but the fixed plans and elevations, as do the turns below. */
  projection: CameraState['projection'];
  /** The camera of the free pane that the user last steered. */
  readonly camera: Camera;
  /** Flies that camera to the values given, and keeps the others. */
  flyTo(view: Partial<CameraState>): Promise<boolean>;
  /** Stands that camera at eye height above a point as it is shown, looking level, and walks. */
  standAt(ground: Vec3): Promise<boolean>;
  /** Frames everything from one side, or from a direction such as `[1, -1, 1]`. */
  showFrom(view: StandardView | Vec3): Promise<boolean>;
  /** Turns about the target to face north. */
  faceNorth(): Promise<boolean>;
}

function turned(state: CameraState, direction: Vec3): CameraState {
  const away = distance(state.position, state.target);
  return { ...state, position: addScaled(state.target, direction, -away) };
}

function createNavigation(core: Core): Navigation {
  const { scene, stage, signal } = core;
  const settings: { mode: NavigationMode; speed?: number } = core.controls ?? { mode: 'orbit' };

  async function flyAll(to: (camera: SceneCamera) => CameraState): Promise<boolean> {
    const cameras = freeCameras(core);
    const arrived = await Promise.all(cameras.map((camera) => fly(camera, to(camera), signal)));
    return arrived.every(Boolean);
  }

  const navigation: Navigation = {
    get mode() {
      return settings.mode;
    },
    set mode(mode) {
      if (!NAVIGATION_MODES.includes(mode)) {
        throw new TypeError(`The navigation mode is one of ${NAVIGATION_MODES.join(', ')}.`);
      }
      settings.mode = mode;
      scene.touch();
    },
    get speed() {
      return settings.speed;
    },
    set speed(speed) {
      settings.speed = checkedSpeed(speed);
      scene.touch();
    },
    get projection() {
      return steeredCamera(core).projection;
    },
    set projection(projection) {
      for (const camera of freeCameras(core)) camera.set({ projection });
    },
    get camera() {
      return steeredCamera(core);
    },
    async flyTo(view) {
      const camera = steeredCamera(core);
      const { position = camera.position, target = camera.target } = view;
      const { fieldOfView = camera.fieldOfView, projection = camera.projection } = view;
      return fly(camera, checkedCamera({ position, target, fieldOfView, projection }), signal);
    },
    async standAt(ground) {
      const camera = steeredCamera(core);
      const metre = metreIn(scene, stage.panes.find((pane) => pane.camera === camera)!.focus);
      const position = addScaled(ground, [0, 0, 1], EYE_METRES * metre);
      const ahead = directionOf(anglesOf(camera.state).heading, 0);
      const target = addScaled(position, ahead, GAZE_METRES * metre);
      const view = { position, target, fieldOfView: STANDING_DEGREES, projection: 'perspective' };
      const flight = fly(camera, checkedCamera(view as CameraState), signal);
      navigation.mode = 'walk';
      return flight;
    },
    async showFrom(view) {
      const isDirection = Array.isArray(view) && view.length === 3 && Math.hypot(...view) > 0;
      if (!isDirection && !Object.hasOwn(VIEWS, String(view))) {
        throw new TypeError(`A standard view is one of ${Object.keys(VIEWS).join(', ')}.`);
      }
      const direction = Array.isArray(view) ? normalise(subtract([0, 0, 0], view)) : VIEWS[view];
      return flyAll((camera) => {
        const panes = stage.panes.filter((pane) => pane.camera === camera);
        const focus = unionAll(panes.map((pane) => pane.focus));
        return fitted(turned(camera.state, direction), focus, panes[0].aspect);
      });
    },
    async faceNorth() {
      const north = ({ state }: SceneCamera): CameraState =>
        turned(state, directionOf(0, anglesOf(state).pitch));
      const carried = core.controls?.carried;
      if (!carried) return flyAll(north);
      // On a tour the camera turns on the spot, as moving it would end the ride.
      const { position, target } = north(carried);
      carried.set({ target: addScaled(carried.position, subtract(target, position), 1) });
      return true;
    },
  };

  scene.sections.set('navigation', {
    save() {
      const { mode, speed } = settings;
      return mode === 'orbit' && !speed ? undefined : { version: 1, mode, speed };
    },
    load(saved) {
      const { mode = 'orbit', speed } = (saved ?? {}) as Partial<Navigation>;
      Object.assign(navigation, { mode, speed });
    },
  });
  return navigation;
}

export const navigationOf: (viewer: Viewer) => Navigation = perViewer(createNavigation);

/** The direction in which a camera faces, in degrees clockwise from north (+Y): 0 up to 360. */
export const headingOf = (camera: CameraState): number =>
  ((anglesOf(camera).heading * 180) / Math.PI + 360) % 360;
