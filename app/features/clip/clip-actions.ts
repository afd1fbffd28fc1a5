import { clipsOf } from '../../../engine/index.ts';
import type { Clip, Vec3 } from '../../../engine/index.ts';
import type { Page } from '../../page.ts';
import { extentAlong, middleOf, replaced, rounded, UP } from '../../ui/shapes/space.ts';
import { steeredPane } from '../../ui/steered-pane.ts';

/** The name of the box that takes a ceiling away, by which its slider finds it again. */
export const CEILING = 'Ceiling cut';

export const ceilingIndexOf = ({ viewer }: Page): number =>
  clipsOf(viewer).list.findIndex(({ name, shape }) => name === CEILING && shape === 'box');

export const POLYGON_TOOL = 'clip-polygon';

/** A change to one clip. Until `done`, it is part of a drag. */
export type ChangeClip<Own extends Clip> = (
  change: Partial<Own>,
  label: string,
  done?: boolean,
) => void;

export function changerOf<Own extends Clip>(
  { viewer }: Page,
  index: number,
  clip: Own,
): ChangeClip<Own> {
  const clips = clipsOf(viewer);
  return (change, label, done = true) => {
    if (index >= clips.list.length) return;
    const list = replaced(clips.list, index, { ...clip, ...change });
    if (done) clips.set(list, label);
    else clips.preview(list);
  };
}

export function addClip(page: Page, clip: Clip): void {
  const clips = clipsOf(page.viewer);
  void page.notices.attempt(() => {
    clips.set([...clips.list, clip], `Add a clipping ${clip.shape}`);
    page.selected.set(`clip ${clips.list.length - 1}`);
  });
}

export function removeClip(page: Page, index: number): void {
  const clips = clipsOf(page.viewer);
  page.selected.set(undefined);
  clips.set(clips.list.toSpliced(index, 1), `Remove the clipping ${clips.list[index].shape}`);
}

/** What is in the middle of the view, and how wide the view is there. */
function viewedPlace({ viewer }: Page): { centre: Vec3; span: number } {
  const pane = steeredPane(viewer);
  const [left, top, right, bottom] = pane.rect;
  const centre = pane.surfaceAt(...middleOf(pane)) ?? pane.camera.target;
  return { centre, span: Math.min(right - left, bottom - top) * pane.unitsPerPixel(centre) };
}

export function addBox(page: Page): void {
  const { centre, span } = viewedPlace(page);
  const side = rounded(0.35 * span);
  addClip(page, {
    shape: 'box',
    mode: 'inside',
    centre,
    size: [side, side, side],
    rotation: [0, 0, 0],
  });
}

export function addSlab(page: Page): void {
  const { centre, span } = viewedPlace(page);
  const [low, high] = extentAlong(page.viewer, centre, UP);
  const thickness = rounded(Math.min(span, high - low || span) / 12);
  addClip(page, { shape: 'slab', mode: 'inside', centre, normal: UP, thickness });
}
