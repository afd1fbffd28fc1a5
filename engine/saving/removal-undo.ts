/**
 * Measurements, annotations, clips and tours are places in the scene's coordinates, so they go with
 * its last scan. That removal is a step of the history, whose undo brings back the whole scene.
 */
import type { Core } from '../core.ts';
import { readerOptionsOf } from '../formats/scan-format.ts';
import { NO_EDITS } from '../points/edits/edit-log.ts';
import type { UndoStep } from '../scene/history.ts';
import { noteOrigin, originOf } from '../scene/origins.ts';
import type { SceneDataset } from '../scene/scene-dataset.ts';
import type { SceneLayer } from '../scene/scene-layer.ts';
import type { Attempt, SavedScenes } from './saved-scenes.ts';
import type { SceneFile } from './scene-file.ts';

interface Snapshot {
  readonly file: SceneFile;
  /** For each dataset of `file`: the dataset, and how to open it where a saved scene could not. */
  readonly datasets: readonly { readonly dataset: SceneDataset; readonly attempts: Attempt[] }[];
}

/** The cache comes first, as it has the edits that were made since. */
export function attemptsFor({ importer }: Core, dataset: SceneDataset): Attempt[] {
  const { name, cacheId, source, state, edits } = dataset.facts;
  const attempts: Attempt[] = [];
  if (cacheId) {
    attempts.push(() => importer.openCached(cacheId, name));
  } else if (state === 'ready') {
    const refs = dataset.ownTrees;
    const stored = dataset.facts.editWriter !== undefined;
    attempts.push(() =>
      importer.start(name, (again) => {
        again.update({ source, edits: stored ? NO_EDITS : edits });
        return importer.attach(again, refs);
      }),
    );
  }
  const options = readerOptionsOf(originOf(dataset));
  if (source) attempts.push(() => importer.open(source, options));
  return attempts;
}

const snapshotOf = (core: Core, keeper: SavedScenes): Snapshot => ({
  file: JSON.parse(keeper.save()) as SceneFile,
  datasets: keeper.listed().map((dataset) => ({ dataset, attempts: attemptsFor(core, dataset) })),
});

/** Two scans may have one name, so their entries in the cache decide where both have one. */
const isSame = ({ facts: a }: SceneDataset, { facts: b }: SceneDataset): boolean =>
  a.cacheId && b.cacheId ? a.cacheId === b.cacheId : a.name === b.name;

class Removal implements UndoStep {
  readonly label: string;
  readonly #core: Core;
  readonly #keeper: SavedScenes;
  readonly #snapshot: Snapshot;
  /** The scene that an undo replaced, if it was not empty. A redo brings it back with its work. */
  #later?: Snapshot;
  #restored: readonly SceneLayer[] = [];

  constructor(core: Core, keeper: SavedScenes, snapshot: Snapshot) {
    const { datasets, file } = snapshot;
    const all = [...datasets.map(({ dataset }) => dataset), ...(file.layers ?? [])];
    const several = `${all.length} ${file.layers ? 'layers' : 'scans'}`;
    this.label = `Remove ${all.length === 1 ? all[0].name : several}`;
    this.#core = core;
    this.#keeper = keeper;
    this.#snapshot = snapshot;
  }

  /**
   * Undoing opens the present scans again, which ends the steps that refer to them. A scan that is
   * still being made could not be opened again at all.
   */
  isBlocked(undone: readonly UndoStep[]): boolean {
    const present = this.#core.scene.layers.filter(({ state }) => state !== 'failed');
    if (present.length === 0) return false;
    const isIrreplaceable = (dataset: SceneDataset): boolean =>
      dataset.state !== 'failed' && attemptsFor(this.#core, dataset).length === 0;
    return (
      undone.some((step) => !(step instanceof Removal)) ||
      this.#core.scene.datasets.some(isIrreplaceable)
    );
  }

  undo(): void {
    const { layers } = this.#core.scene;
    this.#later = layers.length > 0 ? snapshotOf(this.#core, this.#keeper) : undefined;
    this.#restored = this.#restore(this.#snapshot);
  }

  redo(): void {
    const { scene } = this.#core;
    // An earlier removal that was undone and redone meanwhile has replaced the objects.
    for (const layer of this.#restored) {
      const isOpen = scene.layers.includes(layer);
      scene.remove(
        isOpen ? layer : (scene.layers.find(({ name }) => name === layer.name) ?? layer),
      );
    }
    if (this.#later) this.#restore(this.#later);
  }

  /** Returns the snapshot's layers. Other layers stay, and are placed anew in its coordinates. */
  #restore({ file, datasets }: Snapshot): readonly SceneLayer[] {
    const { scene } = this.#core;
    const others = scene.datasets
      .filter(
        (own) => own.state !== 'failed' && !datasets.some(({ dataset }) => isSame(dataset, own)),
      )
      .map((dataset) => ({ dataset, attempts: attemptsFor(this.#core, dataset) }));
    const otherLayers = scene.customLayers
      .map((layer) => layer.save())
      .filter(
        (saved) => !file.layers?.some((own) => JSON.stringify(own) === JSON.stringify(saved)),
      );
    this.#keeper.restore(file, (entry, index) =>
      datasets[index].attempts.length > 0
        ? datasets[index].attempts
        : this.#keeper.attemptsFor(entry),
    );
    const restored = scene.layers;
    for (const saved of otherLayers) scene.addCustom(saved);
    for (const { dataset, attempts } of others.filter((own) => own.attempts.length > 0)) {
      const again = attempts[0]();
      noteOrigin(again, originOf(dataset));
      again.update({ visible: dataset.visible, style: dataset.facts.style });
    }
    return restored;
  }
}

export function keepRemovalUndoable(core: Core, keeper: SavedScenes): void {
  const { scene } = core;
  // Scans that are removed in one go, such as a group, come back together.
  let run: { snapshot?: Snapshot } | undefined;
  scene.removing.on((dataset) => {
    if (run || scene.history.moving || dataset.state === 'failed') return;
    run = { snapshot: scene.holdsWork ? snapshotOf(core, keeper) : undefined };
    queueMicrotask(() => (run = undefined));
  });
  scene.emptied.on(() => {
    const { snapshot } = run ?? {};
    run = undefined;
    if (snapshot) scene.history.record(new Removal(core, keeper, snapshot));
  });
}
