/** Worker tasks for ground, rasters and contours. */
import type { TaskContext } from '../../../../scheduler/messages.ts';
import type { Fragment, SpillFile } from '../../../building/fragments.ts';
import type { Routed, Routing } from '../../../building/routed-rows.ts';
import { routeRows } from '../../../building/worker/routing.ts';
import type { NodeRecord } from '../../../formats/node-page.ts';
import { joinRecords } from '../../../formats/records.ts';
import type { RegionInput } from '../../../reading/worker/region-points.ts';
import { areaOf, grownRect, rectOfBlock, sharedRect } from '../model/cells.ts';
import type { CellTile } from '../model/cells.ts';
import { binPart } from './bin-points.ts';
import { cutOut, spillPieces, withWindow } from './cell-records.ts';
import { classifyPart } from './classify-points.ts';
import type { Classing, GroundCount } from './classify-points.ts';
import { encodeContours } from './encode-contours.ts';
import type { ContourBatch } from './encode-contours.ts';
import { BORDER_CELLS, FILTER_BYTES, groundSurface } from './ground-filter.ts';
import { packHeights } from './pack-heights.ts';
import type { Part } from './part-points.ts';
import { groundHeights, rasterTiles } from './raster-tiles.ts';
import { sectionTasks } from './section-tasks.ts';
import { traceContours } from './trace-contours.ts';
import type { ContourPiece } from './trace-contours.ts';

export const tasks = {
  ...sectionTasks,
  binPart,
  rasterTiles,

  /** The ground model of each block that lies in the tile. */
  async modelTile(input: {
    tile: CellTile;
    cellMetres: number;
    spill: SpillFile;
  }): Promise<[key: number, fragment: Fragment][]> {
    const { tile, cellMetres, spill } = input;
    const keys = tile.blocks
      .map(({ key }) => key)
      .filter((key) => areaOf(sharedRect(rectOfBlock(key), tile.rect)) > 0);
    if (keys.length === 0) return [];
    const needs = { reduction: 'lowest', border: BORDER_CELLS, cellBytes: FILTER_BYTES } as const;
    const pieces = await withWindow(tile, needs, (window) => {
      const { heights, tolerances } = groundSurface(window, cellMetres);
      return keys.map((key) => {
        const rect = grownRect(rectOfBlock(key), 1);
        const layers = [heights, tolerances].map((values) => cutOut(values, window, rect));
        return joinRecords(layers.map(({ buffer }) => new Uint8Array(buffer)));
      });
    });
    return (await spillPieces(pieces, spill)).map((fragment, at) => [keys[at], fragment]);
  },

  async classifyPart(
    input: Part & { classing: Classing },
    context: TaskContext,
  ): Promise<GroundCount & { rows: Uint8Array }> {
    const classified = await classifyPart(input, context);
    context.transfer(classified.rows.buffer);
    return classified;
  },

  /** Classifies some nodes, as a range of a build. */
  async routeClassified(
    input: Omit<RegionInput, 'node'> & {
      nodes: NodeRecord[];
      classing: Classing;
      routing: Routing;
    },
    context: TaskContext,
  ): Promise<Routed> {
    const parts: Uint8Array[] = [];
    for (const node of input.nodes)
      parts.push((await classifyPart({ ...input, node }, context)).rows);
    return routeRows(joinRecords(parts), input.classing.shape.layout, input.routing, context);
  },

  async traceTile(input: {
    tile: CellTile;
    gapCells: number;
    interval: number;
  }): Promise<ContourPiece[]> {
    const { tile, gapCells, interval } = input;
    // Lines run on to the first cells of the next tiles, where those tiles take them up.
    const rect = { ...tile.rect, width: tile.rect.width + 1, height: tile.rect.height + 1 };
    return traceContours(await groundHeights(tile, gapCells, rect), rect, interval);
  },

  packTile: async ({ tile, gapCells }: { tile: CellTile; gapCells: number }) =>
    packHeights(await groundHeights(tile, gapCells, tile.rect)),

  encodeContours: async (batch: ContourBatch) => encodeContours(batch),
};
