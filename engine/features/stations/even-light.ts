/** Keeps the scans of a scene evenly lit: it samples them, and has a worker fit each station's gains. */
import { centreOf, diagonalOf, unionAll } from '../../base/box.ts';
import { identity, multiply, translation } from '../../base/matrices.ts';
import { isAbort } from '../../base/scan-error.ts';
import { subtract } from '../../base/vectors.ts';
import type { Core } from '../../core.ts';
import { TOP } from '../../points/hierarchy.ts';
import type { Hierarchy } from '../../points/hierarchy.ts';
import type { LightCorrection } from '../../reading/light-correction.ts';
import { SHARED_NODE_FIELDS } from '../../reading/node-input.ts';
import { inOrder } from '../../reading/region-query.ts';
import { rangeOfAttribute } from '../../scene/appearance.ts';
import type { SceneTree } from '../../scene/dataset-facts.ts';
import type { SceneDataset } from '../../scene/scene-dataset.ts';
import type { Scene } from '../../scene/scene.ts';
import type { LightSample } from './worker/overlaps.ts';

const SAMPLE_POINTS = 1_000_000;
/** A scan that is being dragged is sampled only once it rests. */
const REST_MILLISECONDS = 300;

/** Whole levels from the top of a tree, so that the sample is as dense everywhere. */
async function topNodes(hierarchy: Hierarchy, points: number): Promise<number[]> {
  const nodes: number[] = [];
  for (let level = [TOP], room = points; level.length > 0;) {
    level = (await Promise.all(level.map((node) => hierarchy.children(node)))).flat();
    room -= level.reduce((sum, node) => sum + hierarchy.count(node), 0);
    if (room < 0 && nodes.length > 0) break;
    nodes.push(...level.filter((node) => hierarchy.count(node) > 0));
  }
  return nodes;
}

/** The intensities that stand for no light and for full light, which differ from format to format. */
function intensityScaleOf({ ref }: SceneTree): [darkness: number, span: number] {
  const [least, most] = rangeOfAttribute([ref.info], 'intensity') ?? [0, 1];
  const darkness = Math.min(0, least);
  const span = most - darkness;
  return [darkness, span > 255 ? 65535 : span > 2 ? 255 : 1];
}

/** Resolves with each dataset's corrections, by the ids of its trees. */
async function fitLight(
  { pool }: Scene,
  datasets: readonly SceneDataset[],
  signal: AbortSignal,
): Promise<Map<number, LightCorrection>[]> {
  const focus = unionAll(datasets.map((own) => own.focusUnder(own.facts.transform)));
  const origin = centreOf(focus);
  const trees = datasets.flatMap(({ facts }) => facts.trees.map((tree) => ({ facts, tree })));
  const total = trees.reduce((sum, { tree }) => sum + tree.ref.info.points, 0);
  const centred = (transform: number[]): number[] =>
    multiply(translation(subtract([0, 0, 0], origin)), transform);

  const requests = [];
  for (const [source, { facts, tree }] of trees.entries()) {
    const { ref, hierarchy } = tree;
    const placement = { reprojection: facts.reprojection, transform: centred(facts.transform) };
    const shared = { tree: ref, edits: facts.edits, filters: [], placement, source };
    for (const node of await topNodes(hierarchy, (SAMPLE_POINTS * ref.info.points) / total))
      requests.push({ ...shared, node: hierarchy.record(node), intensity: intensityScaleOf(tree) });
  }
  const samples: LightSample[] = [];
  const task = { rank: 'build', light: true, signal, shared: SHARED_NODE_FIELDS } as const;
  const reads = requests.map((own) => () => pool.run('stations.sampleLight', own, task));
  await inOrder(
    pool,
    reads.length,
    (index) => reads[index](),
    (own) => void samples.push(own),
  );

  const transfer = samples.map(({ rows }) => rows.buffer);
  const { sources, step, middle } = await pool.run(
    'stations.fitGains',
    { samples, extent: diagonalOf(focus) },
    { rank: 'build', signal, transfer },
  );
  const toLattice = multiply(
    translation([middle, middle, middle]),
    identity().map((own, at) => (at < 15 ? own / step : own)),
  );
  return datasets.map(({ facts }) => {
    const matrix = multiply(toLattice, centred(facts.transform));
    return new Map(
      facts.trees.flatMap((tree) => {
        const stations = sources.get(trees.findIndex((own) => own.tree === tree));
        return stations
          ? [[tree.id, { matrix, stations, darkness: intensityScaleOf(tree)[0] }]]
          : [];
      }),
    );
  });
}

export class EvenLight {
  readonly #core: Core;
  readonly #isOn: () => boolean;
  #run = { key: '', controller: new AbortController(), adjusted: Promise.resolve(0) };

  constructor(core: Core, isOn: () => boolean) {
    this.#core = core;
    this.#isOn = isOn;
    core.scene.changed.on(() => void this.update().catch(() => {}));
  }

  /** Fits anew if the scans differ from those of the last fit, and resolves with the latest fit's count. */
  async update(): Promise<number> {
    const { scene } = this.#core;
    const datasets = this.#isOn() ? scene.datasets.filter(({ state }) => state === 'ready') : [];
    const key = datasets
      .map(({ facts }) => `${facts.trees.map(({ id }) => id)} ${facts.transform}`)
      .join(';');
    if (key !== this.#run.key) {
      const rests = this.#run.key !== '' && key !== '';
      this.#run.controller.abort();
      const controller = new AbortController();
      const signal = AbortSignal.any([controller.signal, this.#core.signal]);
      const adjusted = this.#core.stage.settlesAfter(this.#fit(datasets, rests, signal));
      this.#run = { key, controller, adjusted };
    }
    const run = this.#run;
    return run.adjusted.catch((error: unknown) =>
      run === this.#run ? Promise.reject(error) : this.update(),
    );
  }

  async #fit(datasets: SceneDataset[], rests: boolean, signal: AbortSignal): Promise<number> {
    const { scene } = this.#core;
    if (rests) await new Promise((resolve) => setTimeout(resolve, REST_MILLISECONDS));
    signal.throwIfAborted();
    try {
      const fitted = datasets.length > 0 ? await fitLight(scene, datasets, signal) : [];
      signal.throwIfAborted();
      for (const dataset of scene.datasets) {
        const own = fitted[datasets.indexOf(dataset)];
        const light = own?.size > 0 ? own : undefined;
        if (light !== dataset.facts.light) dataset.update({ light });
      }
      const corrections = fitted.flatMap((own) => [...own.values()]);
      return corrections.reduce((sum, { stations }) => sum + stations.size, 0);
    } catch (error) {
      if (!signal.aborted && !isAbort(error))
        datasets[0].warn(`the light could not be evened out (${(error as Error).message})`);
      throw error;
    }
  }
}
