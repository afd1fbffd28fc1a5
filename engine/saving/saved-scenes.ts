/** Saves and loads a viewer's scene, and waits for the datasets that are missing. */
import { errorInFile, ScanError } from '../base/scan-error.ts';
import type { Core } from '../core.ts';
import type { SceneFrame } from '../crs/georeference.ts';
import { readerOptionsOf } from '../formats/scan-format.ts';
import { statementOf } from '../formats/statement.ts';
import type { ScanStatement } from '../formats/statement.ts';
import type { SavedLayer } from '../scene/custom-layer.ts';
import { noteOrigin, originOf } from '../scene/origins.ts';
import type { Origin } from '../scene/origins.ts';
import { SceneDataset } from '../scene/scene-dataset.ts';
import { sourceOf } from '../scene/source-of.ts';
import { isWebUrl, readSceneFile, SCENE_FORMAT, SCENE_VERSION } from './scene-file.ts';
import type { DatasetEntry, SceneFile } from './scene-file.ts';
import type { LoadSceneOptions, MissingDataset, Scenes } from './scenes.ts';

export type Attempt = () => SceneDataset;

const NOT_KEPT = 'this browser has no copy of it';

function entryOf(dataset: SceneDataset, portable: boolean): DatasetEntry {
  const { source, cacheId } = dataset.facts;
  const { origin } = dataset;
  return {
    ...dataset.save(),
    cacheId: portable ? undefined : (cacheId ?? origin.cacheId),
    url: [source?.kind === 'url' ? source.url : undefined, origin.url].find(isWebUrl),
    containerUrl: isWebUrl(origin.containerUrl) ? origin.containerUrl : undefined,
    ...readerOptionsOf(origin),
    group: origin.group,
    openedAs: origin.openedAs,
  };
}

const withoutCopy = (saved: SavedLayer): SavedLayer =>
  saved.file ? { ...saved, file: { ...saved.file, cacheId: undefined } } : saved;

function applyEntry(dataset: SceneDataset, entry: DatasetEntry, origin: Origin = entry): void {
  const { url, containerUrl, cacheId, group } = origin;
  dataset.restore(entry);
  noteOrigin(dataset, { url, containerUrl, cacheId, group, ...readerOptionsOf(origin) });
  noteOrigin(dataset, { openedAs: entry.openedAs });
}

const fileNameOf = ({ origin, name }: SceneDataset): string => origin.openedAs ?? name;

export class SavedScenes implements Scenes {
  readonly #core: Core;
  /** The datasets of the last scene loaded, in its order. */
  #order: SceneDataset[] = [];
  /** Outside the scene and without points, these hold the settings of missing datasets. */
  readonly #standIns = new Set<SceneDataset>();
  /** Datasets that show nothing yet, with the ways left to open them should they fail. */
  readonly #opening = new Map<SceneDataset, Attempt[]>();
  /** Datasets that must not be taken for a missing one of the same name. */
  readonly #known = new WeakSet<SceneDataset>();
  /** Sections that no feature could read. They are saved again as they came. */
  #unreadSections: [string, unknown][] = [];
  #frame?: SceneFrame;

  constructor(core: Core) {
    this.#core = core;
    core.scene.awaitedStatement = (name): ScanStatement => {
      const standIn = [...this.#standIns].find((own) => fileNameOf(own) === name);
      return standIn ? statementOf(originOf(standIn)) : {};
    };
    core.scene.changed.on(() => {
      this.#replaceFailures();
      this.#adoptArrivals();
      const emptied =
        this.#order.length > 0 && this.#standIns.size + core.scene.layers.length === 0;
      if (!emptied) return;
      [this.#order, this.#unreadSections] = [[], []];
      core.scene.namesKeepingUnit.clear();
    });
  }

  get missing(): MissingDataset[] {
    return [...this.#standIns].map((standIn) => ({
      name: fileNameOf(standIn),
      error: standIn.error!,
      forget: () => {
        this.#standIns.delete(standIn);
        standIn.close();
        this.#core.scene.removed.emit(standIn);
        this.#core.scene.touch();
      },
    }));
  }

  save({ portable = false } = {}): string {
    const { scene, stage } = this.#core;
    const datasets = this.listed();
    const keepsUnit = (own: SceneDataset): boolean =>
      scene.placeOf(own)?.keepsUnit ?? scene.namesKeepingUnit.has(own.name);
    const complete = scene.layers.every((own) => own.drawable || own.state === 'failed');
    const framed = complete && scene.layers.some((own) => own.drawable);
    const layers = scene.customLayers.map((layer) =>
      portable ? withoutCopy(layer.save()) : layer.save(),
    );
    const file: SceneFile = {
      format: SCENE_FORMAT,
      version: SCENE_VERSION,
      frame: scene.facts.frame ?? (this.#standIns.size > 0 ? this.#frame : undefined),
      camera: stage.camera.placed || framed ? stage.camera.state : undefined,
      datasets: datasets.map((own) =>
        own.signal.aborted
          ? null
          : { ...entryOf(own, portable), inSceneUnit: keepsUnit(own) ? undefined : true },
      ),
      layers: layers.length > 0 ? layers : undefined,
      sections: { ...Object.fromEntries(this.#unreadSections), ...this.#saveSections(datasets) },
    };
    return JSON.stringify(file);
  }

  load(text: string, { name = 'The scene', refresh = [] }: LoadSceneOptions = {}): string[] {
    this.#core.signal.throwIfAborted();
    const fresh = new Set(refresh);
    const file = readSceneFile(text, name);
    // A layer with no entry finds its copy by its address, and asks the server about it.
    const layers = file.layers?.map((own) =>
      fresh.has(own.file?.url ?? '') ? withoutCopy(own) : own,
    );
    const problems = this.restore({ ...file, layers }, (entry) => this.attemptsFor(entry, fresh));
    this.#core.scene.history.forget(() => true);
    return problems.map((problem) => `${name}: ${problem}`);
  }

  /** Replaces the scene, and returns what is wrong with each section that was left out. */
  restore(
    file: SceneFile,
    attemptsFor: (entry: DatasetEntry, index: number) => Attempt[],
  ): string[] {
    const { scene, stage } = this.#core;
    for (const layer of scene.layers) scene.remove(layer);
    for (const missing of this.missing) missing.forget();
    scene.namesKeepingUnit.clear();
    for (const entry of file.frame ? file.datasets : []) {
      if (entry && !entry.inSceneUnit)
        scene.namesKeepingUnit.add(entry.name).add(entry.openedAs ?? entry.name);
    }

    // Whichever dataset opened first would otherwise decide what the scene's coordinates mean.
    this.#frame = file.frame;
    this.#order = file.datasets.map((entry, index) => {
      const dataset = this.#open(
        entry?.openedAs ?? entry?.name ?? '',
        entry ? attemptsFor(entry, index) : [],
      );
      if (entry) applyEntry(dataset, entry);
      else if (this.#standIns.delete(dataset)) dataset.close();
      return dataset;
    });
    for (const saved of file.layers ?? []) scene.addCustom(saved);
    scene.update({ frame: scene.layers.length > 0 ? file.frame : undefined });
    if (file.camera) stage.camera.set(file.camera);
    else stage.camera.placed = false;
    this.#unreadSections = Object.entries(file.sections).filter(
      ([key]) => !scene.sections.has(key),
    );
    return this.#loadSections(file.sections);
  }

  /** The datasets that sections refer to by index. An unread section needs every index kept. */
  listed(): SceneDataset[] {
    const keepPlaces = this.#unreadSections.length > 0;
    const loaded = this.#order.filter((own) => keepPlaces || !own.signal.aborted);
    const added = this.#core.scene.datasets.filter((own) => own.state !== 'failed');
    return [...new Set([...loaded, ...added])];
  }

  #saveSections(datasets: readonly SceneDataset[]): Record<string, unknown> {
    const { sections, customLayers } = this.#core.scene;
    const layers = [...datasets, ...customLayers];
    const saved = [...sections].map(([key, own]) => [key, own.save(datasets, layers)]);
    return Object.fromEntries(saved.filter(([, value]) => value !== undefined));
  }

  #loadSections(saved: SceneFile['sections']): string[] {
    const datasets = this.#order.map((own) => (own.signal.aborted ? undefined : own));
    const layers = [...datasets, ...this.#core.scene.customLayers];
    return [...this.#core.scene.sections].flatMap(([key, section]) => {
      try {
        section.load(saved[key], datasets, layers);
        return [];
      } catch (error) {
        section.load(undefined, datasets, layers);
        this.#unreadSections.push([key, saved[key]]);
        return `its section "${key}" was left out (${(error as Error).message})`;
      }
    });
  }

  attemptsFor(entry: DatasetEntry, fresh = new Set<string>()): Attempt[] {
    const { url, cacheId, openedAs: name = entry.name } = entry;
    const { importer } = this.#core;
    const attempts: Attempt[] = [];
    if (cacheId) attempts.push(() => importer.openCached(cacheId, name));
    if (url) attempts.push(() => importer.open(sourceOf(url, { name }), readerOptionsOf(entry)));
    return url && (fresh.has(url) || fresh.has(entry.containerUrl ?? ''))
      ? attempts.reverse()
      : attempts;
  }

  #open(name: string, attempts: Attempt[], error?: Error): SceneDataset {
    const attempt = attempts.at(0);
    const dataset = attempt?.() ?? new SceneDataset(this.#core.scene, 0, name);
    this.#known.add(dataset);
    if (attempt) {
      this.#opening.set(dataset, attempts.slice(1));
    } else {
      dataset.update({
        error: errorInFile(name, error ?? new ScanError(name, NOT_KEPT, 'unreadable')),
      });
      this.#standIns.add(dataset);
    }
    return dataset;
  }

  /** Replaces each key of the map with its value, which inherits its settings and its index. */
  #replace(successors: Map<SceneDataset, SceneDataset>): void {
    const { scene } = this.#core;
    const heirs = new Set(successors.values());
    const before = this.listed().filter((own) => !heirs.has(own));
    const sections = JSON.parse(
      JSON.stringify(this.#saveSections(before)),
    ) as SceneFile['sections'];
    this.#order = before.map((own) => successors.get(own) ?? own);
    for (const dataset of successors.keys()) {
      this.#standIns.delete(dataset);
      scene.remove(dataset);
      dataset.close();
    }
    const present = new Set(scene.layers);
    const ordered = this.#order.filter((own) => present.has(own));
    scene.update({ layers: [...new Set([...ordered, ...present])] });
    this.#loadSections(sections);
  }

  #replaceFailures(): void {
    for (const dataset of this.#opening.keys()) {
      if (dataset.state === 'ready' || dataset.signal.aborted) this.#opening.delete(dataset);
    }
    // Waiting for the others makes it one step for a folder of tiles, and not one a tile.
    const opening = [...this.#opening];
    const failed = opening.filter(([own]) => own.state === 'failed');
    if (failed.length === 0 || opening.some(([own]) => own.state !== 'failed' && !own.hasPoints))
      return;
    const successors = failed.map(([dataset, attempts]) => {
      this.#opening.delete(dataset);
      const successor = this.#open(fileNameOf(dataset), attempts, dataset.error);
      applyEntry(successor, entryOf(dataset, false));
      return [dataset, successor] as const;
    });
    this.#replace(new Map(successors));
  }

  /** A dataset that opens under the name of a missing one takes its place. */
  #adoptArrivals(): void {
    if (this.#standIns.size === 0) return;
    const { scene } = this.#core;
    const awaited = new Map([...this.#standIns].reverse().map((own) => [fileNameOf(own), own]));
    const successors = new Map<SceneDataset, SceneDataset>();
    for (const dataset of scene.datasets) {
      const standIn = !this.#known.has(dataset) && awaited.get(dataset.name);
      if (!standIn || dataset.state === 'failed' || successors.has(standIn)) continue;
      if (this.#frame && !scene.facts.frame) scene.update({ frame: this.#frame });
      if (!dataset.hasPoints) continue;
      this.#known.add(dataset);
      const entry = entryOf(standIn, false);
      applyEntry(dataset, entry, { group: entry.group, ...originOf(dataset) });
      successors.set(standIn, dataset);
    }
    if (successors.size > 0) this.#replace(successors);
  }
}
