/** DXF, GeoJSON and shapefiles as lines and labels. See `docs/drawings.md`. */
import type { Dataset } from '../../scene/dataset.ts';
import { FileLayer } from '../../opening/file-layer.ts';
import type { Drawing } from './drawing.ts';

/** Undefined for a layer that is not a drawing, or that has not opened. */
export function drawingOf(layer: Dataset): Drawing | undefined {
  const isDrawing = layer instanceof FileLayer && layer.type === 'drawing';
  return isDrawing ? (layer.content as Drawing | undefined) : undefined;
}

export type { Drawing, DrawingLine, DrawingStyle } from './drawing.ts';
