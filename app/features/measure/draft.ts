/** The measurement that is being drawn. It joins the scene, as one step, when it is finished. */
import { measurementsOf, paneAt, shownAt } from '../../../engine/index.ts';
import type { MeasurementKind, PickedPoint, ScenePoint } from '../../../engine/index.ts';
import { perPage } from '../../page.ts';
import type { Page } from '../../page.ts';
import { onAim } from '../../ui/marks/aim.tsx';
import { exactPointAt, roughPointAt } from '../../ui/marks/markup.ts';
import { onShortcut, pointOn } from '../../ui/pointer-and-keys.ts';
import { Value } from '../../ui/value.ts';
import { computeVolume } from './volume-jobs.ts';

export const TOOL = 'measure';

export const KINDS: Record<MeasurementKind, { points: number; open?: true; hint: string }> = {
  point: { points: 1, hint: 'Click a point to read its coordinates and attributes.' },
  distance: { points: 2, open: true, hint: 'Click along a line. Double-click its end.' },
  area: { points: 3, open: true, hint: 'Click the corners. Double-click the last.' },
  angle: { points: 3, hint: 'Click one arm, the corner, then the other arm.' },
  volume: {
    points: 3,
    open: true,
    hint: 'Click round the foot of a pile or pit. Double-click the last corner.',
  },
};

const SAME_SPOT_PIXELS = 6;
const DOUBLE_CLICK_MILLISECONDS = 500;

class Draft {
  readonly kind = new Value<MeasurementKind>('distance');
  readonly points = new Value<readonly PickedPoint[]>([]);
  /** Where the next point would go. */
  readonly hovered = new Value<ScenePoint | undefined>(undefined);
  readonly lastPicked = new Value<PickedPoint | undefined>(undefined);
  readonly #page: Page;
  /** Picks take a moment, so actions are queued to keep the order in which the user made them. */
  #queue = Promise.resolve();
  /** Goes up when the draft is discarded, which cancels the actions in the queue. */
  #generation = 0;

  constructor(page: Page) {
    this.#page = page;
  }

  discard(): void {
    this.#generation++;
    this.#setPoints([]);
    this.lastPicked.set(undefined);
  }

  finish(): void {
    this.#enqueue(() => this.#commit());
  }

  takeBack(): void {
    this.#enqueue(() => this.#setPoints(this.points.get().slice(0, -1)));
  }

  place(x: number, y: number): void {
    const generation = this.#generation;
    const pane = paneAt(this.#page.viewer, x, y);
    const picking = exactPointAt(this.#page, x, y);
    function isHere(point: ScenePoint | undefined): boolean {
      const at = point && pane.project(shownAt(point));
      return at !== undefined && Math.hypot(at[0] - x, at[1] - y) <= SAME_SPOT_PIXELS;
    }
    this.#enqueue(async () => {
      const point = await picking;
      if (generation !== this.#generation) return;
      const [kind, points] = [this.kind.get(), this.points.get()];
      const closes = kind !== 'distance' && points.length > 2 && isHere(points[0]);
      if (closes || isHere(points.at(-1))) return this.#commit();
      if (!point) return;
      this.#setPoints([...points, point]);
      this.lastPicked.set(point);
      if (!KINDS[kind].open) this.#commit();
    });
  }

  #enqueue(action: () => void | Promise<void>): void {
    const generation = this.#generation;
    this.#queue = this.#queue
      .then(() => (generation === this.#generation ? action() : undefined))
      .catch(reportError);
  }

  #setPoints(points: readonly PickedPoint[]): void {
    this.points.set(points);
    this.hovered.set(undefined);
  }

  #commit(): void {
    const [kind, points] = [this.kind.get(), this.points.get()];
    if (points.length < KINDS[kind].points) return;
    const { id } = measurementsOf(this.#page.viewer).add({ kind, points });
    this.#setPoints([]);
    this.#page.selected.set(`measurement ${id}`);
    if (kind === 'volume') void computeVolume(this.#page, id);
  }
}

export const draftOf = perPage((page) => new Draft(page));

export function startDrafting(page: Page): void {
  const { canvas, tool, viewer } = page;
  const draft = draftOf(page);
  const { points, hovered } = draft;
  for (const value of [tool, draft.kind]) value.subscribe(() => draft.discard());
  viewer.on('change', () => {
    if (points.get().some(({ dataset }) => !viewer.layers.some((own) => own === dataset)))
      draft.discard();
  });

  let last = { x: NaN, y: NaN, time: -Infinity };
  // Double clicks are told by the events' own times, as a busy page handles them late.
  let time = 0;
  for (const type of ['pointerup', 'keydown']) {
    canvas.addEventListener(type, (event) => (time = type === 'keydown' ? NaN : event.timeStamp), {
      capture: true,
    });
  }
  onAim(page, TOOL, (x, y) => {
    const near = Math.hypot(x - last.x, y - last.y) <= SAME_SPOT_PIXELS;
    if (near && time - last.time < DOUBLE_CLICK_MILLISECONDS) draft.finish();
    else draft.place(x, y);
    last = { x, y, time };
  });

  canvas.addEventListener('pointermove', (event) => {
    const end = points.get().at(-1);
    if (end)
      hovered.set(event.buttons ? undefined : roughPointAt(viewer, ...pointOn(canvas, event), end));
  });
  canvas.addEventListener('pointerleave', () => hovered.set(undefined));

  // While a line is being drawn, the step to undo is its last point, not the last finished one.
  canvas.addEventListener('keydown', (event) => {
    const undoing = (event.ctrlKey || event.metaKey) && event.key === 'z';
    if (!undoing || points.get().length === 0) return;
    event.stopPropagation();
    draft.takeBack();
  });

  onShortcut(({ key, target, ctrlKey, metaKey, altKey }) => {
    if (ctrlKey || metaKey || altKey || viewer.layers.length === 0) return;
    if (key.toLowerCase() === 'm') tool.set(tool.get() === TOOL ? undefined : TOOL);
    if (tool.get() !== TOOL) return;
    if (key === 'Enter' && target === canvas) draft.finish();
    if (key === 'Backspace') draft.takeBack();
  });
}
