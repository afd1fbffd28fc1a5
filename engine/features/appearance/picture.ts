/** Settled pictures of any size. They show the first pane, and leave the canvas as it is. */
import { subtract } from '../../base/vectors.ts';
import { coreOf } from '../../core.ts';
import { scaleOf, symbolOf } from '../../frame/scene-unit.ts';
import { unproject } from '../../frame/viewpoint.ts';
import type { Viewpoint } from '../../frame/viewpoint.ts';
import { Offscreen } from '../../gpu/offscreen.ts';
import type { Viewer } from '../../viewer.ts';
import { contentOfPicture, viewOfPicture } from './picture-frame.ts';
import type { PictureOptions } from './picture-frame.ts';
import { drawOverBand } from './picture-marks.ts';
import { writePng } from './png-writer.ts';
import { scaleBarOf, stampBand } from './scale-bar.ts';
import type { Stamp } from './scale-bar.ts';

async function* bandsOf(
  offscreen: Offscreen,
  view: Viewpoint,
  stamp: Stamp | undefined,
  { onProgress, drawOver }: PictureOptions,
): AsyncGenerator<Uint8ClampedArray> {
  const { width, height } = view;
  const { tile } = offscreen;
  for (let top = 0; top < height; top += tile.height) {
    const rows = Math.min(tile.height, height - top);
    const band = new Uint8ClampedArray(4 * width * rows);
    for (let left = 0; left < width; left += tile.width) {
      const pixels = await offscreen.render(left, top);
      const columns = Math.min(tile.width, width - left);
      for (let row = 0; row < rows; row++) {
        const from = 4 * tile.width * (tile.height - 1 - row);
        band.set(pixels.subarray(from, from + 4 * columns), 4 * (width * row + left));
      }
      onProgress?.((top + (rows * (left + columns)) / width) / height);
    }
    if (drawOver) drawOverBand(drawOver, view, band, top);
    if (stamp) stampBand(stamp, band, width, top);
    yield band;
  }
}

/** A PNG of every point. It waits for datasets to be built, and fails if the scene changes after. */
export async function renderPicture(viewer: Viewer, options: PictureOptions = {}): Promise<Blob> {
  const core = coreOf(viewer);
  const { scene, stage, overview } = core;
  const signal = AbortSignal.any([core.signal, options.signal ?? core.signal]);
  const built = (): boolean =>
    scene.layers.every(({ state }) => state === 'ready' || state === 'failed');
  await core.when(() => built() && !overview.loading, signal);

  const { resources } = stage;
  const [pane] = stage.panes;
  const { content } = pane;
  const view = viewOfPicture(pane, options);
  const { scaleBar = (options.view ?? 'camera') !== 'camera', tilePixels } = options;
  const scale = scaleOf(scene, content.datasets);
  const stamp = scaleBar
    ? scaleBarOf(view, 1 / view.focal / scale.stretch[0], symbolOf(scene, scale))
    : undefined;
  const check = (): void => {
    signal.throwIfAborted();
    if (stage.resources !== resources || resources.gpu.gl.isContextLost()) {
      throw new Error('The graphics device was reset while the picture was drawn. Try again.');
    }
    if (pane.content !== content)
      throw new Error('The scene changed while the picture was drawn. Try again.');
  };

  check();
  const offscreen = new Offscreen(
    resources,
    contentOfPicture(content, options),
    view,
    check,
    tilePixels,
  );
  try {
    return await writePng(view.width, view.height, bandsOf(offscreen, view, stamp, options));
  } finally {
    offscreen.release();
  }
}

/** The size of the picture that `renderPicture` would make now. A perspective one has no scale. */
export function measurePicture(
  viewer: Viewer,
  options: PictureOptions = {},
): { width: number; height: number; unitsPerPixel?: number } {
  const { width, height, orthographic, focal } = viewOfPicture(
    coreOf(viewer).stage.panes[0],
    options,
  );
  return { width, height, unitsPerPixel: orthographic ? 1 / focal : undefined };
}

/** The text of the `.pgw` file that puts a plan with these options on a map. */
export function worldFileOf(viewer: Viewer, options: PictureOptions): string {
  if (options?.view !== 'plan') throw new TypeError('Only a plan has a world file.');
  const [pane] = coreOf(viewer).stage.panes;
  const view = viewOfPicture(pane, options);
  const offsets = pane.content.layers.map((layer) => layer.facts.layoutOffset);
  if (offsets.some(([x, y]) => x !== offsets[0][0] || y !== offsets[0][1])) {
    throw new RangeError('Scans that are laid out side by side have no one place on a map.');
  }
  const [x, y] = subtract(unproject(view, 0.5, 0.5, view.targetDepth), offsets[0]);
  const size = Number((1 / view.focal).toPrecision(15));
  return `${[size, 0, 0, -size, x, y].join('\n')}\n`;
}
