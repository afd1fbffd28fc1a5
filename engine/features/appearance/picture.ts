import type { Viewer } from '../../viewer.ts';

export interface PictureOptions {
  /** In pixels. By default, the canvas's. */
  width?: number;
  height?: number;
  /** The camera's view, or a true-scale orthographic one: from above, or looking at that side. */
  view?: 'camera' | 'plan' | 'north' | 'east' | 'south' | 'west';
  /** For a true-scale view, instead of `width` and `height`: the length of a pixel. */
  unitsPerPixel?: number;
  /** Default: true in a true-scale view. */
  scaleBar?: boolean;
  signal?: AbortSignal;
  onProgress?(fraction: number): void;
}

/** A settled picture, as a PNG. */
export async function renderPicture(viewer: Viewer, options: PictureOptions = {}): Promise<Blob> {
  await viewer.settled();
  options.signal?.throwIfAborted();
  return viewer.snapshot();
}
