/** Steers the camera by mouse, touch and keyboard. */
import type { Vec3 } from '../base/box.ts';
import { addScaled, distance } from '../base/vectors.ts';
import {
  approached,
  levelled,
  orbited,
  panned,
  slid,
  stepped,
  turnBetween,
  zoomed,
} from './camera-moves.ts';
import type { CameraState, SceneCamera } from './camera.ts';
import { fly } from './flight.ts';
import { TravelKeys } from './travel-keys.ts';
import { project, unproject } from './viewpoint.ts';
import type { Viewpoint } from './viewpoint.ts';

export const NAVIGATION_MODES = ['orbit', 'fly', 'walk', 'map'] as const;

/** What a plain drag does: turn the scan, look around (`walk` keeps its height), or slide it. */
export type NavigationMode = (typeof NAVIGATION_MODES)[number];

/** A pane, as the controls see it. Points are CSS pixels from the canvas's top left. */
export interface Steerable {
  readonly camera: SceneCamera;
  readonly viewpoint: Viewpoint;
  /** A plan or an elevation, whose direction is fixed. */
  readonly panOnly: boolean;
  /** Device pixels within the pane. */
  toPixels(x: number, y: number): [number, number];
  /** The visible point nearest to there, in scene coordinates. */
  surfaceAt(x: number, y: number): Vec3 | undefined;
}

interface Point {
  x: number;
  y: number;
}

interface DragStart {
  pane: Steerable;
  /** What stays under the pointer. */
  anchor: Vec3;
  /** What an orbit turns about. */
  pivot: Vec3;
}

const RADIANS_PER_PIXEL = 0.005;
const ZOOM_PER_WHEEL_PIXEL = 0.0015;
/** By `deltaMode`: pixels, lines and pages. */
const WHEEL_PIXELS = [1, 33, 300];
/** A pinch on a touchpad arrives as a slow wheel with Control down. */
const TOUCHPAD_PINCH_GAIN = 6;
const WHEEL_GESTURE_MILLISECONDS = 400;
const STANDING_SLACK = 1e-6;
/** The fields of view that zooming from a standpoint reaches, in degrees. */
const LENS = { narrowest: 1, usual: 60, widest: 110 };
const KEY_PIXELS = 30;
const KEY_ZOOM = 1.25;
/** Unless a speed is set, a second of travel covers this share of the way to the target. */
const TRAVEL_SHARE = 0.5;
const ARROWS: Record<string, [number, number]> = {
  ArrowLeft: [1, 0],
  ArrowRight: [-1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

export class Controls {
  mode: NavigationMode = 'orbit';
  /** Of the travel keys, in units a second. */
  speed?: number;
  /** A camera that a tour is moving. The user can only look around from it. */
  carried?: SceneCamera;
  /** While a camera is at this place, a drag looks around and zooming narrows its lens. */
  standpoint?: Vec3;
  /** Ignores all input. */
  locked = false;
  readonly #canvas: HTMLCanvasElement;
  readonly #paneAt: (x: number, y: number) => Steerable;
  readonly #signal: AbortSignal;
  readonly #pointers = new Map<number, Point>();
  readonly #travelKeys: TravelKeys;
  #lastUsed: Point = { x: 0, y: 0 };
  #dragStart?: DragStart;
  #wheel?: DragStart & Point & { time: number };

  constructor(
    canvas: HTMLCanvasElement,
    paneAt: (x: number, y: number) => Steerable,
    signal: AbortSignal,
  ) {
    this.#canvas = canvas;
    this.#paneAt = paneAt;
    this.#signal = signal;
    this.#travelKeys = new TravelKeys(canvas, (seconds) => this.#travel(seconds), signal);
    canvas.style.touchAction = 'none';
    if (canvas.tabIndex < 0) canvas.tabIndex = 0;
    canvas.addEventListener('pointerdown', (event) => this.#press(event), { signal });
    canvas.addEventListener('pointermove', (event) => this.#move(event), { signal });
    for (const type of ['pointerup', 'pointercancel', 'lostpointercapture'] as const) {
      canvas.addEventListener(type, (event) => this.#pointers.delete(event.pointerId), { signal });
    }
    canvas.addEventListener('dblclick', (event) => this.#approach(event), { signal });
    canvas.addEventListener('wheel', (event) => this.#scroll(event), { signal, passive: false });
    canvas.addEventListener('keydown', (event) => this.#key(event), { signal });
    canvas.addEventListener('contextmenu', (event) => event.preventDefault(), { signal });
  }

  /** The pane that was last pressed or scrolled, which the keys steer. */
  get pane(): Steerable {
    return this.#paneAt(this.#lastUsed.x, this.#lastUsed.y);
  }

  standsStill({ position }: CameraState): boolean {
    return this.standpoint !== undefined && distance(position, this.standpoint) < STANDING_SLACK;
  }

  #pointOf(event: MouseEvent): Point {
    const { left, top } = this.#canvas.getBoundingClientRect();
    return { x: event.clientX - left, y: event.clientY - top };
  }

  #looksAround({ camera, panOnly }: Steerable): boolean {
    if (panOnly) return false;
    if (this.standsStill(camera)) return true;
    return this.mode === 'fly' || this.mode === 'walk' || camera === this.carried;
  }

  #walks({ viewpoint }: Steerable): boolean {
    return this.mode === 'walk' && !viewpoint.orthographic;
  }

  /** Any motion but looking around. */
  #displace({ camera }: Steerable, to: CameraState): void {
    if (!this.locked && camera !== this.carried) camera.set(to);
  }

  /** Anchors a drag on the surface under a point, or at the target's depth if there is none. */
  #dragStartAt({ x, y }: Point): DragStart {
    this.#lastUsed = { x, y };
    const { pane } = this;
    const view = pane.viewpoint;
    const surface = pane.surfaceAt(x, y);
    // The surface found may be some pixels away, and a zoom towards it would drift off the cursor.
    const found = surface ? project(view, surface)[2] : view.targetDepth;
    const depth = found > view.near ? found : view.targetDepth;
    const anchor = unproject(view, ...pane.toPixels(x, y), depth);
    return { pane, anchor, pivot: surface ? anchor : pane.camera.target };
  }

  #spread(): Point & { span: number; angle: number } {
    const [a, b = a] = this.#pointers.values();
    const [dx, dy] = [b.x - a.x, b.y - a.y];
    return {
      x: a.x + dx / 2,
      y: a.y + dy / 2,
      span: Math.hypot(dx, dy),
      angle: Math.atan2(dy, dx),
    };
  }

  #press(event: PointerEvent): void {
    if (event.defaultPrevented) return;
    this.#canvas.setPointerCapture(event.pointerId);
    this.#pointers.set(event.pointerId, this.#pointOf(event));
    this.#dragStart = this.#dragStartAt(this.#spread());
  }

  #move(event: PointerEvent): void {
    const start = this.#dragStart;
    if (!start || !this.#pointers.has(event.pointerId)) return;
    const before = this.#spread();
    this.#pointers.set(event.pointerId, this.#pointOf(event));
    const now = this.#spread();
    const pinching = this.#pointers.size > 1;
    const other = pinching || event.buttons > 1 || event.shiftKey;
    this.#drag(start, now.x - before.x, now.y - before.y, other, pinching);
    if (!pinching || now.span === 0 || before.span === 0) return;
    this.#zoom(start, before.span / now.span);
    if (this.mode !== 'map' || start.pane.panOnly) return;
    const twist = turnBetween(before.angle, now.angle);
    this.#displace(start.pane, orbited(start.pane.camera.state, start.anchor, twist, 0));
  }

  /** `other` asks for the mode's second motion. */
  #drag(
    { pane, anchor, pivot }: DragStart,
    dx: number,
    dy: number,
    other: boolean,
    pinch = false,
  ): void {
    if (this.locked || (dx === 0 && dy === 0)) return;
    const { camera, viewpoint } = pane;
    const pixels = [dx * viewpoint.pixelRatio, dy * viewpoint.pixelRatio] as const;
    const [yaw, pitch] = [-dx * RADIANS_PER_PIXEL, -dy * RADIANS_PER_PIXEL];
    if (pane.panOnly) {
      this.#displace(pane, panned(camera.state, viewpoint, anchor, ...pixels));
    } else if (!other && this.#looksAround(pane)) {
      const pace = this.standsStill(camera) ? camera.fieldOfView / LENS.usual : 1;
      const { target } = orbited(camera.state, camera.position, pace * yaw, pace * pitch);
      camera.set({ target });
    } else if (this.mode === 'map') {
      // Two fingers turn the map by twisting, so moving them together only tilts it.
      const turned = orbited(camera.state, pivot, pinch ? 0 : yaw, pitch);
      this.#displace(pane, other ? turned : slid(camera.state, viewpoint, anchor, ...pixels));
    } else if (other) {
      this.#displace(pane, panned(camera.state, viewpoint, anchor, ...pixels));
    } else {
      this.#displace(pane, orbited(camera.state, pivot, yaw, pitch));
    }
  }

  #zoom({ pane, anchor }: DragStart, factor: number): void {
    const before = pane.camera.state;
    if (this.standsStill(before)) {
      const fieldOfView = Math.min(
        LENS.widest,
        Math.max(LENS.narrowest, before.fieldOfView * factor),
      );
      return this.#displace(pane, { ...before, fieldOfView });
    }
    const after = zoomed(before, anchor, factor);
    this.#displace(pane, this.#walks(pane) ? levelled(after, before) : after);
  }

  #travel(secondsAlong: Vec3): void {
    const { pane } = this;
    const speed = this.speed ?? pane.viewpoint.targetDepth * TRAVEL_SHARE;
    const by = addScaled([0, 0, 0], secondsAlong, speed);
    // Going straight ahead would not change an orthographic picture.
    const level = this.mode === 'walk' || this.mode === 'map' || pane.viewpoint.orthographic;
    this.#displace(pane, stepped(pane.camera.state, by, level));
  }

  #approach(event: MouseEvent): void {
    const { x, y } = this.#pointOf(event);
    const pane = this.#paneAt(x, y);
    if (event.defaultPrevented || this.locked || pane.camera === this.carried) return;
    const point = pane.surfaceAt(x, y);
    if (!point) return;
    const before = pane.camera.state;
    const after = approached(before, point);
    const walked = { ...after, position: levelled(after, before).position };
    void fly(pane.camera, this.#walks(pane) ? walked : after, this.#signal);
  }

  #scroll(event: WheelEvent): void {
    event.preventDefault();
    const point = this.#pointOf(event);
    const last = this.#wheel;
    // Finding the surface waits for the GPU, so one turn of the wheel does it once.
    const same =
      last &&
      Math.hypot(last.x - point.x, last.y - point.y) < 3 &&
      event.timeStamp - last.time < WHEEL_GESTURE_MILLISECONDS;
    this.#wheel = {
      ...(same ? last : { ...this.#dragStartAt(point), ...point }),
      time: event.timeStamp,
    };
    const gain = WHEEL_PIXELS[event.deltaMode] * (event.ctrlKey ? TOUCHPAD_PINCH_GAIN : 1);
    const amount = event.deltaY * gain * ZOOM_PER_WHEEL_PIXEL;
    if (amount !== 0) this.#zoom(this.#wheel, Math.exp(Math.max(-1, Math.min(1, amount))));
  }

  #key(event: KeyboardEvent): void {
    if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
    const { pane } = this;
    const start = { pane, anchor: pane.camera.target, pivot: pane.camera.target };
    const arrow = ARROWS[event.key];
    // An arrow moves or turns the camera its way. Orbiting takes a drag in the opposite direction.
    const pixels = !event.shiftKey && this.#looksAround(pane) ? -KEY_PIXELS : KEY_PIXELS;
    if (arrow) this.#drag(start, arrow[0] * pixels, arrow[1] * pixels, event.shiftKey);
    else if (event.key === '+' || event.key === '=') this.#zoom(start, 1 / KEY_ZOOM);
    else if (event.key === '-') this.#zoom(start, KEY_ZOOM);
    else if (!this.#travelKeys.press(event)) return;
    event.preventDefault();
  }
}
