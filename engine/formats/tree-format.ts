/** The contract of a hierarchy that is streamed as it is: ours, COPC, EPT or Potree. */
import type { Box } from '../base/box.ts';
import type { Scratch } from '../base/scratch.ts';
import type { ByteSource } from '../io/byte-source.ts';
import type { AxisChange } from './axis-change.ts';
import type { Points } from './columns.ts';
import type { Address, NodePage, NodeRecord } from './node-page.ts';
import type { PhotographInfo } from './photographs.ts';
import type { Schema } from './schema.ts';
import type { ScanStatement } from './statement.ts';

/** The least and greatest stored value of an attribute; null if it has no finite value. */
export type ValueRange = [number, number] | null;

/** What is known of a tree without reading it. Plain JSON: it is stored in manifests. */
export interface TreeInfo {
  readonly name: string;
  readonly schema: Schema;
  readonly points: number;
  readonly bounds: Box;
  /** The bounds without far outliers. The opening view shows this box. */
  readonly focus: Box;
  /** One for each attribute of the schema. */
  readonly ranges: readonly ValueRange[];
  /** The page whose only root is the tree's root. */
  readonly rootPage: Address;
  /** Those of its source, whose files are segments beside its blocks. */
  readonly photographs?: readonly PhotographInfo[];
}

/** All that a worker needs to read a tree. Plain, immutable data. */
export interface TreeRef<Detail = unknown> {
  /** The key of the reader in the table of formats. */
  readonly format: string;
  readonly info: TreeInfo;
  readonly detail: Detail;
  /** The tree as it is stored, if `info` follows from what the user has stated. */
  readonly original?: {
    readonly info: TreeInfo;
    readonly statement: ScanStatement;
    readonly change: AxisChange;
    readonly spacingScale: number;
  };
}

export interface TreeFormat<Detail = unknown> {
  /** Reads the metadata. Most sources hold one tree. */
  open(source: ByteSource, signal: AbortSignal): Promise<TreeRef<Detail>[]>;
  readPage(tree: TreeRef<Detail>, address: Address, signal: AbortSignal): Promise<NodePage>;
  /**
   * A node's own points, always in the same order, any prefix of which is spread over the node.
   * It has at least the attributes in `names` that the tree has; all of them without `names`.
   * Given `scratch`, its arrays may be views of that.
   */
  readNode(
    tree: TreeRef<Detail>,
    node: NodeRecord,
    names: readonly string[] | undefined,
    signal: AbortSignal,
    scratch?: Scratch,
  ): Promise<Points>;
}

export function mergeRanges(a: readonly ValueRange[], b: readonly ValueRange[]): ValueRange[] {
  return (a.length > b.length ? a : b).map((_, index) => {
    const [first, second] = [a[index] ?? null, b[index] ?? null];
    if (!first || !second) return first ?? second;
    return [Math.min(first[0], second[0]), Math.max(first[1], second[1])];
  });
}
