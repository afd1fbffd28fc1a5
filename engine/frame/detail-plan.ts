/** The order in which a still camera draws nodes. Each is listed once, and only if it can show. */
import { diagonalOf, distanceToBox, overlaps } from '../base/box.ts';
import type { Box } from '../base/box.ts';
import { TOP } from '../points/hierarchy.ts';
import type { SceneNode } from '../scene/block-loader.ts';
import type { SceneTree } from '../scene/dataset-facts.ts';
import type { SceneDataset } from '../scene/scene-dataset.ts';
import type { ViewState } from './view-state.ts';
import { nearestDepth, pixelsPerUnit } from './viewpoint.ts';

/** First a coarse picture of everything, then a point a pixel, then every point. */
export const DETAIL_PASSES = ['coarse', 'screen', 'full'] as const;
export type DetailPass = (typeof DETAIL_PASSES)[number];

/** A pass descends below a node while its point spacing is more than this many pixels. */
const GAP_PIXELS = { coarse: 6, screen: 1 } as const;

/** The last pass takes a subtree of up to this many points whole, as its blocks are stored together. */
const WHOLE_SUBTREE_POINTS = 1 << 20;

export interface PlannedNode extends SceneNode {
  /** Where it is shown. */
  readonly box: Box;
  readonly distance: number;
}

interface Visit extends PlannedNode {
  /** The points in its subtree, supposing that siblings hold equal numbers. */
  readonly weight: number;
  listed?: boolean;
  culled?: boolean;
  children?: Visit[];
}

export interface PlanRules {
  readonly lastPass: DetailPass;
  isHidden(box: Box): boolean;
  /** None if they cannot be read. */
  childrenOf(parent: SceneNode): Promise<number[]>;
  /** Told of an estimate of the points in each subtree that is skipped. */
  onCulled(points: number): void;
}

export class DetailPlan {
  readonly #viewState: ViewState;
  readonly #rules: PlanRules;
  readonly #tops = new Map<SceneDataset, Visit[]>();

  constructor(viewState: ViewState, trees: readonly Omit<SceneNode, 'node'>[], rules: PlanRules) {
    this.#viewState = viewState;
    this.#rules = rules;
    for (const { dataset, tree } of trees) {
      const top = this.#visit(dataset, tree, TOP, tree.ref.info.points);
      if (!this.#tops.has(dataset)) this.#tops.set(dataset, []);
      this.#tops.get(dataset)!.push(...top);
    }
  }

  /** Nodes, with the name of each pass after its last. Lazy, so that culling uses the latest depth. */
  async *steps(): AsyncGenerator<PlannedNode | DetailPass> {
    const { boxes } = this.#viewState;
    for (const pass of DETAIL_PASSES.slice(0, DETAIL_PASSES.indexOf(this.#rules.lastPass) + 1)) {
      if (pass === 'coarse') yield* this.#query(boxes, pass);
      else for (const box of boxes) yield* this.#query([box], pass);
      yield pass;
    }
  }

  #query(boxes: readonly Box[], pass: DetailPass): AsyncGenerator<PlannedNode> {
    const datasets = this.#viewState.index.search(...boxes);
    return this.#descend(
      datasets.flatMap((dataset) => this.#tops.get(dataset) ?? []),
      boxes,
      pass,
    );
  }

  async *#descend(
    tops: Visit[],
    boxes: readonly Box[],
    pass: DetailPass,
  ): AsyncGenerator<PlannedNode> {
    for (let level = tops; level.length > 0;) {
      const parents: Visit[] = [];
      for (const visit of level.sort((a, b) => a.distance - b.distance)) {
        if (visit.culled || !boxes.some((box) => overlaps(box, visit.box))) continue;
        if (!visit.listed && this.#rules.isHidden(visit.box)) {
          visit.culled = true;
          this.#rules.onCulled(visit.weight);
          continue;
        }
        if (!visit.listed && visit.tree.hierarchy.count(visit.node) > 0) yield visit;
        visit.listed = true;
        if (this.#needsChildren(visit, pass)) parents.push(visit);
      }
      const families = await Promise.all(parents.map((parent) => this.#children(parent)));
      level = [];
      for (const [at, children] of families.entries()) {
        const whole = pass === 'full' && parents[at].weight <= WHOLE_SUBTREE_POINTS;
        if (whole && children.length > 0) yield* this.#descend([...children], boxes, pass);
        else level.push(...children);
      }
    }
  }

  #needsChildren({ dataset, tree, node, box }: Visit, pass: DetailPass): boolean {
    // The subtrees of a draft are drawn again when its tree is finished, so more would be wasted.
    const wanted = pass === 'full' && dataset.facts.draft ? 'screen' : pass;
    if (wanted === 'full' || tree.hierarchy.count(node) === 0) return true;
    const { view } = this.#viewState;
    const spacing = tree.hierarchy.spacing(node) * (dataset.facts.projector?.spacingScale ?? 1);
    const gap = Math.min(spacing, diagonalOf(box)) * pixelsPerUnit(view, nearestDepth(view, box));
    return gap > GAP_PIXELS[wanted] * (wanted === 'coarse' ? view.pixelRatio : 1);
  }

  async #children(parent: Visit): Promise<Visit[]> {
    if (parent.children) return parent.children;
    const { dataset, tree, node } = parent;
    const nodes = await this.#rules.childrenOf(parent);
    const weight = Math.max(0, parent.weight - tree.hierarchy.count(node)) / nodes.length;
    return (parent.children = nodes.flatMap((child) => this.#visit(dataset, tree, child, weight)));
  }

  #visit(dataset: SceneDataset, tree: SceneTree, node: number, weight: number): Visit[] {
    const box = dataset.nodeBox(tree, node);
    if (box && this.#viewState.mayShow(box)) {
      return [
        {
          dataset,
          tree,
          node,
          box,
          weight,
          distance: distanceToBox(box, this.#viewState.view.eye),
        },
      ];
    }
    this.#rules.onCulled(weight);
    return [];
  }
}
