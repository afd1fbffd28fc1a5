/** What tools draw over the picture. One layer draws it all, so that no two labels overlap. */
import { paneAt, shownAt } from '../../../engine/index.ts';
import type {
  Dataset,
  PaneView,
  PickedPoint,
  ScenePoint,
  Vec3,
  Viewer,
} from '../../../engine/index.ts';
import { isLoading } from '../dataset-states.ts';
import { perPage } from '../../page.ts';
import type { Page } from '../../page.ts';
import { Value } from '../value.ts';

export interface Label {
  readonly text: string;
  /** It sits at the middle of these. */
  readonly among: readonly ScenePoint[];
  /** Where there is no room for all, the highest ranks are shown. */
  readonly rank: number;
  onClick?(): void;
}

export interface Markup {
  /** A CSS colour. */
  readonly colour: string;
  readonly dots: readonly ScenePoint[];
  readonly lines: readonly (readonly [ScenePoint, ScenePoint])[];
  readonly labels: readonly Label[];
  /** Lets the dots be dragged to other points of the scans. */
  onDrop?(index: number, point: PickedPoint): void;
}

export const markupStateOf = perPage(() => ({
  sources: [] as ((page: Page) => Markup[])[],
  /** Goes up when a markup changes for a reason that the viewer does not know of. */
  revision: new Value(0),
  /** The dot that is being dragged, and where it is now. */
  dragged: new Value<{ from: ScenePoint; to: ScenePoint } | undefined>(undefined),
}));

/** Draws what `source` returns, again whenever the viewer or one of `inputs` changes. */
export function addMarkups(
  page: Page,
  source: (page: Page) => Markup[],
  ...inputs: Pick<Value<unknown>, 'subscribe'>[]
): void {
  const { sources, revision } = markupStateOf(page);
  sources.push(source);
  revision.set(revision.get() + 1);
  for (const input of inputs) input.subscribe(() => revision.set(revision.get() + 1));
}

/** A markup is hidden when all of its datasets are. */
export const markupsOf = (page: Page): Markup[] =>
  markupStateOf(page)
    .sources.flatMap((source) => source(page))
    .filter(({ dots }) => dots.some(({ dataset }) => dataset?.visible ?? true));

/** Panes that share a camera show one place. A pane on another place has none of its markups. */
export function markupsIn(pane: PaneView, all: readonly PaneView[], markups: Markup[]): Markup[] {
  const elsewhere = new Set<Dataset | undefined>(all.flatMap(({ layers }) => layers));
  for (const { camera, layers } of all)
    if (camera === pane.camera) for (const layer of layers) elsewhere.delete(layer);
  return markups.filter(({ dots }) => dots.some(({ dataset }) => !elsewhere.has(dataset)));
}

export function withDrag(page: Page, point: ScenePoint): ScenePoint {
  const drag = markupStateOf(page).dragged.get();
  return drag?.from === point ? drag.to : point;
}

/** The surface under the pointer, at once but not exactly, taken to be in the dataset of `near`. */
export function roughPointAt(
  viewer: Viewer,
  x: number,
  y: number,
  near: ScenePoint,
): ScenePoint | undefined {
  const offset = shownAt({ ...near, position: [0, 0, 0] });
  const position = paneAt(viewer, x, y)
    .surfaceAt(x, y)
    ?.map((own, axis) => own - offset[axis]);
  return position && { position: position as Vec3, dataset: near.dataset };
}

/** The exact point there. The user is told when there is none, and when it takes a while. */
export async function exactPointAt(
  { viewer, notices }: Page,
  x: number,
  y: number,
): Promise<PickedPoint | null> {
  const building = isLoading(viewer);
  const dismiss = building && notices.info('Exact points follow as soon as their scan is built.');
  try {
    const point = await viewer.pick(x, y);
    if (!point) notices.info('There is no point there. Aim at a scan.');
    return point;
  } catch (error) {
    notices.error(error);
    return null;
  } finally {
    if (dismiss) dismiss();
  }
}
