/** Lays a drawing on the visible scans. */
import { diagonalOf, grown, intersection, isEmpty, unionAll } from '../../base/box.ts';
import type { Box } from '../../base/box.ts';
import { transformBox } from '../../base/matrices.ts';
import type { Matrix } from '../../base/matrices.ts';
import { queryRegion } from '../../reading/region-query.ts';
import { treesToQuery } from '../../scene/query-trees.ts';
import type { SceneDataset } from '../../scene/scene-dataset.ts';
import type { Scene } from '../../scene/scene.ts';
import { covers } from './model/drape-grid.ts';
import type { PathStyles } from './model/paths.ts';
import type { ShownShapes } from './worker/tasks.ts';

/** A cell of this many mean spacings nearly always holds a point. */
const SPACINGS_A_CELL = 2.5;
/** The points of a node this few cells wide are not read: its ancestors have some in every cell. */
const LEAST_NODE_CELLS = 24;

export interface DrapeJob {
  readonly flat: ShownShapes;
  readonly styles: Omit<PathStyles, 'labels'>;
  readonly transform: Matrix;
  readonly scans: readonly SceneDataset[];
  /** On the highest points, rather than on the lowest. */
  readonly highest: boolean;
  readonly signal: AbortSignal;
  onProgress(fraction: number): void;
}

const columnOver = ({ min, max }: Box): Box => ({
  min: [min[0], min[1], -Infinity],
  max: [max[0], max[1], Infinity],
});

function spacingOf({ derived, points }: SceneDataset): number {
  const { min, max } = derived.focus;
  const [, middle, longest] = max.map((value, axis) => value - min[axis]).sort((a, b) => a - b);
  return Math.sqrt((middle * longest) / points) || 1;
}

/** Undefined if no point of a scan lies under the drawing. */
export async function drape(scene: Scene, job: DrapeJob): Promise<ShownShapes | undefined> {
  const { flat, styles, transform, highest, signal } = job;
  const { pool } = scene;
  const reach = columnOver(transformBox(transform, flat.bounds));
  const boxOf = (scan: SceneDataset): Box => {
    const { min, max } = scan.derived.bounds;
    const back = (corner: Box['min']): Box['min'] =>
      corner.map((value, axis) => value - scan.facts.layoutOffset[axis]) as Box['min'];
    return { min: back(min), max: back(max) };
  };
  const datasets = job.scans.filter((scan) => !isEmpty(intersection(boxOf(scan), reach)));
  if (datasets.length === 0) return undefined;
  // The largest scan sets the cells. Where another is sparser, lines run across its gaps.
  const largest = datasets.reduce((a, b) => (b.points > a.points ? b : a));
  const spacing = SPACINGS_A_CELL * spacingOf(largest);
  const area = intersection(unionAll(datasets.map(boxOf)), grown(reach, spacing));

  const task = { rank: 'detail', signal } as const;
  const shapes = { positions: flat.positions, starts: flat.starts };
  const samples = await pool.run('drawing.sample', { shapes, transform, area, spacing }, task);
  const { grid, cells, cover } = samples;
  const region = { kind: 'box', ...area } as const;
  const trees = (await treesToQuery(scene, { datasets, region, signal })).map((tree) => ({
    ...tree,
    boxOf(stored: Box): Box | undefined {
      const box = tree.boxOf(stored);
      if (!box || !covers(grid, cover, box)) return undefined;
      const isNearRoot = 2 * diagonalOf(stored) >= diagonalOf(tree.ref.info.focus);
      return isNearRoot || diagonalOf(box) > LEAST_NODE_CELLS * grid.cellSize ? box : undefined;
    },
  }));

  const heights = new Float64Array(cells.length).fill(NaN);
  const under = { grid, cells };
  await queryRegion(pool, trees, region, {
    run: (input, options) =>
      pool.run(
        'drawing.heightsInNode',
        { ...input, under, highest },
        {
          ...options,
          shared: [...options.shared!, 'under'],
        },
      ),
    collect(found) {
      for (const [index, height] of found)
        if (!(highest ? heights[index] >= height : heights[index] <= height))
          heights[index] = height;
    },
    signal,
    onProgress: job.onProgress,
  });
  if (heights.every(Number.isNaN)) return undefined;
  return pool.run('drawing.drape', { samples, heights, transform, styles }, task);
}
