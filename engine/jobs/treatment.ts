/** What happens to points between their block and their use: edits, then filters. */
import { applyEdits, attributesForEdits } from '../edits/edit-log.ts';
import type { EditLog } from '../edits/edit-log.ts';
import { filterPoints } from '../formats/columns.ts';
import type { Points } from '../formats/columns.ts';
import type { NodeRecord } from '../formats/node-page.ts';
import { meaningOf } from '../formats/schema.ts';
import type { Schema } from '../formats/schema.ts';
import type { TreeRef } from '../formats/tree-format.ts';
import { formatOfTree } from './readers.ts';

/** Keeps the points whose attribute is within the limits and none of `except`. */
export interface Filter {
  readonly attribute: string;
  readonly min?: number;
  readonly max?: number;
  readonly except?: readonly number[];
}

export interface Treatment {
  readonly edits: EditLog;
  readonly filters: readonly Filter[];
}

/** A filter on an attribute that the points lack keeps them all. */
export function applyFilters(points: Points, schema: Schema, filters: readonly Filter[]): Points {
  return filters.reduce((rest, { attribute: name, min = -Infinity, max = Infinity, except }) => {
    const attribute = schema.attributes.find((candidate) => candidate.name === name);
    const column = rest.attributes.get(name);
    if (!column) return rest;
    const excluded = new Set(except);
    return filterPoints(rest, (index) => {
      const value = attribute ? meaningOf(attribute, column[index]) : Number(column[index]);
      return value >= min && value <= max && !excluded.has(value);
    });
  }, points);
}

/** A node's points as the user sees them, in the scan's own coordinates. Runs in workers. */
export async function readTreated(
  tree: TreeRef,
  node: NodeRecord,
  { edits, filters }: Treatment,
  names: readonly string[] | undefined,
  signal: AbortSignal,
): Promise<Points> {
  const needed = names && [
    ...names,
    ...attributesForEdits(edits),
    ...filters.map((filter) => filter.attribute),
  ];
  const points = await (await formatOfTree(tree)).readNode(tree, node, needed, signal);
  return applyFilters(applyEdits(points, edits), tree.info.schema, filters);
}
