/** Sorts tiles into those that can share a coordinate system, and those that can share a tree. */
import { AXES, unionAll } from '../../../base/box.ts';
import { systemKeyOf } from '../../../crs/system-key.ts';
import { colourDepth } from '../../../formats/colour-depth.ts';
import { isIntegral } from '../../../formats/records.ts';
import type { Schema } from '../../../formats/schema.ts';
import { mergeRanges } from '../../../formats/tree-format.ts';
import type { TreeInfo, TreeRef } from '../../../formats/tree-format.ts';

/** One tree of one archive. */
export interface Tile {
  readonly path: string;
  readonly treeIndex: number;
  readonly ref: TreeRef;
}

export interface TileGroup {
  readonly tiles: readonly Tile[];
  readonly info: Omit<TreeInfo, 'rootPage'>;
}

/** With more grids than this, a tree for each would make the opening view slow. */
const MAX_GRIDS = 8;
/** Offsets that differ by whole steps, to within one part in this, give the same grid. */
const PHASES = 1e5;

function grouped(tiles: readonly Tile[], keyOf: (info: TreeInfo) => unknown): Tile[][] {
  const groups = new Map<string, Tile[]>();
  for (const tile of tiles) {
    const key = JSON.stringify(keyOf(tile.ref.info));
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(tile);
  }
  return [...groups.values()];
}

export const bySystem = (tiles: readonly Tile[]): Tile[][] =>
  grouped(tiles, ({ schema }) => systemKeyOf(schema.crs));

function kindOf({ schema, ranges }: TreeInfo): unknown {
  const { attributes, stations, las } = schema;
  return [attributes, stations, las?.pointFormat, las?.globalEncoding, colourDepth(schema, ranges)];
}

function gridOf({ schema }: TreeInfo): unknown {
  const { scale, offset, step } = schema;
  if (!isIntegral(schema)) return [scale, step, offset];
  const steps = AXES.map((axis) => offset[axis] / scale[axis]);
  return [scale, step, steps.map((own) => Math.round((own - Math.floor(own)) * PHASES) % PHASES)];
}

function groupOf(tiles: readonly Tile[], grid?: Partial<Schema>): TileGroup {
  const infos = tiles.map(({ ref }) => ref.info);
  const [{ schema }] = infos;
  const info = {
    name: 'survey',
    schema: { ...schema, ...grid },
    points: infos.reduce((sum, { points }) => sum + points, 0),
    bounds: unionAll(infos.map(({ bounds }) => bounds)),
    focus: unionAll(infos.map(({ focus }) => focus)),
    ranges: infos.map(({ ranges }) => ranges).reduce(mergeRanges, []),
  };
  return { tiles, info };
}

/** No attribute or precision is lost: tiles on many different grids share a tree of floats. */
export const byTree = (tiles: readonly Tile[]): TileGroup[] =>
  grouped(tiles, kindOf).flatMap((kind) => {
    const grids = grouped(kind, gridOf);
    if (grids.length <= MAX_GRIDS) return grids.map((grid) => groupOf(grid));
    return [groupOf(kind, { scale: [1, 1, 1], offset: [0, 0, 0], step: 0 })];
  });
