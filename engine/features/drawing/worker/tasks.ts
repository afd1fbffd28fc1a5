/** The workers' half of drawings: reading, converting, draping and packing. */
import type { TaskContext } from '../../../../scheduler/messages.ts';
import { boxOfPositions } from '../../../base/box.ts';
import type { Box } from '../../../base/box.ts';
import { invert } from '../../../base/matrices.ts';
import type { Matrix } from '../../../base/matrices.ts';
import type { Reprojection } from '../../../crs/reprojection.ts';
import type { ScanStatement } from '../../../formats/statement.ts';
import type { FileSet } from '../../../io/file-set.ts';
import { readMarkedRegion } from '../../../reading/worker/marked-points.ts';
import { placed } from '../../../reading/worker/region-points.ts';
import type { RegionInput } from '../../../reading/worker/region-points.ts';
import type { PathShapes, PathStyles } from '../model/paths.ts';
import { applyHeights, heightsInCells, sampleShapes } from './draping.ts';
import type { Samples } from './draping.ts';
import { packVertices } from './pack-vertices.ts';
import { readDrawing } from './read-drawing.ts';
import type { DrawingFile } from './read-drawing.ts';

/** A drawing as it is drawn, in the scene's system, before the layer's placement. */
export interface ShownShapes extends PathShapes {
  readonly bounds: Box;
  readonly vertices: Uint32Array;
  /** How far it may lie below the surface that it was draped on. */
  readonly tolerance: number;
}

type Styles = Omit<PathStyles, 'labels'>;

function shown(
  shapes: PathShapes,
  styles: Styles,
  tolerance: number,
  context: TaskContext,
): ShownShapes {
  const vertices = packVertices(shapes, styles);
  context.transfer(vertices.buffer, shapes.positions.buffer);
  return { ...shapes, bounds: boxOfPositions(shapes.positions), vertices, tolerance };
}

export const tasks = {
  read: (input: { files: FileSet; statement: ScanStatement }): Promise<DrawingFile> =>
    readDrawing(input.files, input.statement),

  async convert(
    input: { shapes: PathShapes; styles: Styles; reprojection?: Reprojection },
    context: TaskContext,
  ): Promise<ShownShapes> {
    const { shapes, styles, reprojection } = input;
    const positions = await placed(shapes.positions, { reprojection });
    return shown({ positions, starts: shapes.starts }, styles, 0, context);
  },

  /** The samples are in true scene coordinates. */
  async sample(input: {
    shapes: PathShapes;
    transform: Matrix;
    area: Box;
    spacing: number;
  }): Promise<Samples> {
    const { shapes, transform, area, spacing } = input;
    const positions = await placed(shapes.positions, { transform });
    return sampleShapes({ positions, starts: shapes.starts }, area, spacing);
  },

  async heightsInNode(
    input: RegionInput & { under: Pick<Samples, 'grid' | 'cells'>; highest: boolean },
    { signal }: TaskContext,
  ): Promise<Map<number, number>> {
    const { points, causes } = await readMarkedRegion(input, signal);
    return heightsInCells(points.positions, causes, input.under, input.highest);
  },

  async drape(
    input: { samples: Samples; heights: Float64Array; transform: Matrix; styles: Styles },
    context: TaskContext,
  ): Promise<ShownShapes> {
    const { samples, heights, transform, styles } = input;
    applyHeights(samples, heights);
    const positions = await placed(samples.shapes.positions, { transform: invert(transform) });
    return shown({ ...samples.shapes, positions }, styles, samples.grid.cellSize, context);
  },
};
