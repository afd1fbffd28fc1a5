/** Orbit, pan and zoom towards the cursor, by mouse, touch and keyboard. */
import type { Vec3 } from '../formats/box.ts';
import { orbited, panned, zoomed } from './camera-moves.ts';
import type { SceneCamera } from './camera.ts';
import { unproject } from './viewpoint.ts';
import type { Viewpoint } from './viewpoint.ts';

/** A pane, as the controls see it. Points are CSS pixels from the canvas's top left. */
export interface Steerable {
  readonly camera: SceneCamera;
  readonly viewpoint: Viewpoint;
  /** Device pixels within the pane. */
  toPixels(x: number, y: number): [number, number];
  /** The visible point nearest to there, in scene coordinates. */
  surfaceAt(x: number, y: number): Vec3 | undefined;
}

interface Point {
  x: number;
  y: number;
}

interface Grip extends Point {
  pane: Steerable;
  anchor: Vec3;
}

const RADIANS_PER_PIXEL = 0.005;
const ZOOM_PER_WHEEL_PIXEL = 0.0015;
const WHEEL_LINE_PIXELS = 33;
const WHEEL_GESTURE_MILLISECONDS = 400;
const KEY_PIXELS = 30;
const KEY_ZOOM = 1.25;
const ARROWS: Record<string, [number, number]> = {
  ArrowLeft: [1, 0],
  ArrowRight: [-1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

export class Controls {
  readonly #canvas: HTMLCanvasElement;
  readonly #paneAt: (x: number, y: number) => Steerable;
  readonly #pointers = new Map<number, Point>();
  #grip?: Grip;
  #wheel?: Grip & { time: number };

  constructor(
    canvas: HTMLCanvasElement,
    paneAt: (x: number, y: number) => Steerable,
    signal: AbortSignal,
  ) {
    this.#canvas = canvas;
    this.#paneAt = paneAt;
    canvas.style.touchAction = 'none';
    if (canvas.tabIndex < 0) canvas.tabIndex = 0;
    canvas.addEventListener('pointerdown', (event) => this.#press(event), { signal });
    canvas.addEventListener('pointermove', (event) => this.#move(event), { signal });
    for (const type of ['pointerup', 'pointercancel'] as const) {
      canvas.addEventListener(type, (event) => this.#pointers.delete(event.pointerId), { signal });
    }
    canvas.addEventListener('wheel', (event) => this.#scroll(event), { signal, passive: false });
    canvas.addEventListener('keydown', (event) => this.#key(event), { signal });
    canvas.addEventListener('contextmenu', (event) => event.preventDefault(), { signal });
  }

  #pointOf(event: MouseEvent): Point {
    const { left, top } = this.#canvas.getBoundingClientRect();
    return { x: event.clientX - left, y: event.clientY - top };
  }

  /** Takes hold of the surface under a point, or of the target's depth where there is none. */
  #gripAt({ x, y }: Point): Grip {
    const pane = this.#paneAt(x, y);
    const view = pane.viewpoint;
    const anchor = pane.surfaceAt(x, y) ?? unproject(view, ...pane.toPixels(x, y), view.targetDepth);
    return { x, y, pane, anchor };
  }

  #spread(): Point & { span: number } {
    const [a, b = a] = this.#pointers.values();
    return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, span: Math.hypot(a.x - b.x, a.y - b.y) };
  }

  #press(event: PointerEvent): void {
    if (event.defaultPrevented) return;
    this.#canvas.setPointerCapture(event.pointerId);
    this.#pointers.set(event.pointerId, this.#pointOf(event));
    this.#grip = this.#gripAt(this.#spread());
  }

  #move(event: PointerEvent): void {
    if (!this.#grip || !this.#pointers.has(event.pointerId)) return;
    const before = this.#spread();
    this.#pointers.set(event.pointerId, this.#pointOf(event));
    const now = this.#spread();
    const pinching = this.#pointers.size > 1;
    const panning = pinching || event.buttons > 1 || event.shiftKey;
    this.#drag(this.#grip, now.x - before.x, now.y - before.y, panning);
    if (pinching && now.span > 0 && before.span > 0) this.#zoom(this.#grip, before.span / now.span);
  }

  #drag({ pane, anchor }: Grip, dx: number, dy: number, panning: boolean): void {
    if (dx === 0 && dy === 0) return;
    const { camera, viewpoint } = pane;
    const { pixelRatio } = viewpoint;
    camera.set(
      panning
        ? panned(camera.state, viewpoint, anchor, dx * pixelRatio, dy * pixelRatio)
        : orbited(camera.state, anchor, -dx * RADIANS_PER_PIXEL, -dy * RADIANS_PER_PIXEL),
    );
  }

  #zoom({ pane: { camera }, anchor }: Grip, factor: number): void {
    camera.set(zoomed(camera.state, anchor, factor));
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
    this.#wheel = { ...(same ? last : this.#gripAt(point)), time: event.timeStamp };
    const pixels = event.deltaY * (event.deltaMode === 0 ? 1 : WHEEL_LINE_PIXELS);
    this.#zoom(this.#wheel, Math.exp(Math.max(-1, Math.min(1, pixels * ZOOM_PER_WHEEL_PIXEL))));
  }

  #key(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const pane = this.#paneAt(this.#grip?.x ?? 0, this.#grip?.y ?? 0);
    const grip = { x: 0, y: 0, pane, anchor: pane.camera.target };
    const arrow = ARROWS[event.key];
    if (arrow) this.#drag(grip, arrow[0] * KEY_PIXELS, arrow[1] * KEY_PIXELS, event.shiftKey);
    else if (event.key === '+' || event.key === '=') this.#zoom(grip, 1 / KEY_ZOOM);
    else if (event.key === '-') this.#zoom(grip, KEY_ZOOM);
    else return;
    event.preventDefault();
  }
}
