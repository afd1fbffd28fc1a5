/** One selection: a volume in each dataset that it was drawn on, so that it stays on its points. */
import { grown, isEmpty, unionAll } from '../../base/box.ts';
import type { Box } from '../../base/box.ts';
import { invert, isIdentity, multiply } from '../../base/matrices.ts';
import type { Matrix } from '../../base/matrices.ts';
import { ScanError } from '../../base/scan-error.ts';
import { withStep } from '../../points/edits/edit-log.ts';
import type { EditLog, Target, TargetedStep } from '../../points/edits/edit-log.ts';
import { solidsOf } from '../../points/edits/shapes.ts';
import type { Stroke, Volume } from '../../points/edits/volume.ts';
import { relate, slackOf } from '../../points/region.ts';
import { regionOfClips } from '../../scene/clips.ts';
import type { Dataset } from '../../scene/dataset.ts';
import type { SceneDataset } from '../../scene/scene-dataset.ts';
import { newId } from '../../store/edit-records.ts';
import { exportScene } from '../export/api.ts';
import type { ExportOutput, ExportResult, ExportSettings } from '../export/api.ts';
import { drawn, matrixOfMove, movedShape } from './drawn-shapes.ts';
import { countEdited } from './edit-count.ts';
import type {
  EditJobOptions,
  Selection,
  SelectionDisplay,
  SelectionMove,
  SelectionShape,
} from './editing.ts';
import type { Editor, SideEffect } from './editor.ts';
import { splitOff } from './splitting.ts';

/** Without its space, which is always that of its dataset. */
export type Part = Omit<Volume, 'space'>;
export type Parts = ReadonlyMap<SceneDataset, Part>;

export interface SelectionOwner {
  readonly editor: Editor;
  changed(selection: VolumeSelection): void;
  /** Makes an undoable step of a change to selections alone. */
  record(label: string, effect: SideEffect): void;
  remove(selection: VolumeSelection): void;
}

export const DISPLAYS: readonly unknown[] = ['highlight', 'hide', 'isolate', 'off'];
const NOTHING: Part = { strokes: [] };
const LAST_LEGACY_CLASS = 31;

const volumes = new WeakMap<Part, Volume>();

/** The same object for as long as it means the same. */
export function volumeIn({ facts }: SceneDataset, part: Part): Volume {
  const space = facts.reprojection;
  if (!space) return part;
  if (volumes.get(part)?.space !== space) volumes.set(part, { ...part, space });
  return volumes.get(part)!;
}

function checkClass(dataset: SceneDataset, classification: number): void {
  for (const { schema } of dataset.derived.contents) {
    const signed = schema.attributes.some(
      (own) => own.name === 'classification' && own.type === 'i8',
    );
    const last = schema.las && schema.las.pointFormat < 6 ? LAST_LEGACY_CLASS : signed ? 127 : 255;
    if (classification <= last) continue;
    throw new ScanError(dataset.name, `its format has no class above ${last}`, 'unsupported');
  }
}

export class VolumeSelection implements Selection {
  readonly #owner: SelectionOwner;
  #name = '';
  #display: SelectionDisplay = 'highlight';
  #parts: Parts = new Map();

  constructor(owner: SelectionOwner) {
    this.#owner = owner;
  }

  get name(): string {
    return this.#name;
  }

  set name(name: string) {
    this.#name = String(name);
    this.#owner.changed(this);
  }

  get display(): SelectionDisplay {
    return this.#display;
  }

  set display(display: SelectionDisplay) {
    if (!DISPLAYS.includes(display)) {
      throw new TypeError('The display must be "highlight", "hide", "isolate" or "off".');
    }
    this.#display = display;
    this.#owner.changed(this);
  }

  get parts(): Parts {
    return this.#parts;
  }

  set parts(parts: Parts) {
    const { editor } = this.#owner;
    this.#parts = new Map([...parts].map(([dataset, part]) => [editor.current(dataset), part]));
    this.#owner.changed(this);
  }

  get empty(): boolean {
    return [...this.#parts.keys()].every((dataset) => dataset.signal.aborted);
  }

  get revision(): string {
    const keys = [...this.#targets()].map(([{ facts, derived, owner }, { volume, filters }]) => [
      [owner.serialOf(volume), owner.serialOf(facts.edits), facts.state],
      [filters, derived.matrix],
    ]);
    return JSON.stringify(keys);
  }

  add(shape: SelectionShape, datasets?: readonly Dataset[]): void {
    this.#draw('add', shape, datasets);
  }

  subtract(shape: SelectionShape, datasets?: readonly Dataset[]): void {
    this.#draw('subtract', shape, datasets);
  }

  invert(): void {
    const strokes = this.#visible().map((dataset) => [dataset, { mode: 'invert' }] as const);
    this.#append('Invert the selection', strokes);
  }

  clear(): void {
    if (!this.empty) this.#owner.record('Clear the selection', this.#become(new Map()));
  }

  remove(): void {
    this.#owner.remove(this);
  }

  async measure(options: EditJobOptions = {}): Promise<{ points: number; bounds: Box }> {
    const { core } = this.#owner.editor;
    const signal = AbortSignal.any([core.signal, options.signal ?? []].flat());
    const built = (own: SceneDataset): boolean => own.state === 'ready';
    await core.when(() => [...this.#targets().keys()].every(built), signal);
    const counts = [...this.#targets()].map(([dataset, target]) => ({
      dataset,
      trees: dataset.facts.trees,
      log: withStep(dataset.facts.edits, { kind: 'keep', ...target }),
    }));
    let points = 0;
    const boxes: Box[] = [];
    for (const [index, { dataset, trees, log }] of counts.entries()) {
      const tally = await countEdited(core.scene.pool, trees, log, {
        signal,
        effects: dataset.effects,
        onProgress: (fraction) => options.onProgress?.((index + fraction) / counts.length),
      });
      points += tally.points;
      boxes.push(dataset.derived.boxes.placed(tally.bounds));
    }
    return { points, bounds: unionAll(boxes) };
  }

  async export(output: ExportOutput, settings: ExportSettings): Promise<ExportResult> {
    const targets = this.#someTargets();
    return exportScene(this.#owner.editor.core.scene, output, {
      ...{ format: settings.format, signal: settings.signal, onProgress: settings.onProgress },
      datasets: [...targets.keys()],
      editsAndFiltersOf: (dataset) => ({
        edits: withStep(dataset.facts.edits, { kind: 'keep', ...targets.get(dataset)! }),
        filters: [],
      }),
    });
  }

  deletePoints(): void {
    const logs = this.#logsWith((target) => ({ kind: 'delete', ...target }));
    this.#owner.editor.commit('Delete points', logs, this.#become(new Map()));
  }

  classify(classification: number): void {
    if (!Number.isInteger(classification) || classification < 0 || classification > 255) {
      throw new RangeError('A class must be a whole number from 0 to 255.');
    }
    const logs = this.#logsWith((target) => ({ kind: 'classify', classification, ...target }));
    for (const dataset of logs.keys()) checkClass(dataset, classification);
    this.#owner.editor.commit(`Set class ${classification}`, logs);
  }

  move(move: SelectionMove): void {
    const shown = matrixOfMove(move);
    const logs = new Map<SceneDataset, EditLog>();
    const parts = new Map(this.#parts);
    for (const [dataset, target] of this.#editableTargets()) {
      const placing = dataset.derived.matrix;
      const matrix = multiply(invert(placing), multiply(shown, placing));
      const { steps } = dataset.facts.edits;
      const last = steps.at(-1);
      // Nudging a column into place makes one step, however many tries it takes.
      const again = last?.kind === 'move' && isSameAgain(last, target);
      const step = again
        ? { ...last, matrix: multiply(matrix, last.matrix as Matrix) }
        : ({ kind: 'move', id: newId(), matrix, ...target } as const);
      logs.set(dataset, { steps: [...(again ? steps.slice(0, -1) : steps), step] });
      parts.set(dataset, { moved: step.id, strokes: [] });
    }
    if (!isIdentity(shown)) this.#owner.editor.commit('Move points', logs, this.#become(parts));
  }

  async split(options: EditJobOptions & { name?: string } = {}): Promise<Dataset> {
    const name = String(options.name ?? this.#name);
    const cleared = (): SideEffect => this.#become(new Map());
    return splitOff(this.#owner.editor, this.#editableTargets(), { ...options, name }, cleared);
  }

  #visible(): SceneDataset[] {
    const { datasets } = this.#owner.editor.core.scene;
    return datasets.filter(({ visible, state }) => visible && state !== 'failed');
  }

  #targets(): Map<SceneDataset, Target> {
    const targets = new Map<SceneDataset, Target>();
    for (const dataset of this.#visible()) {
      const part = this.#parts.get(dataset);
      if (!part) continue;
      const { attributes, facts } = dataset;
      const filters = facts.style.filters.filter(({ attribute }) => attributes.includes(attribute));
      targets.set(dataset, { volume: volumeIn(dataset, part), filters });
    }
    return targets;
  }

  #someTargets(): Map<SceneDataset, Target> {
    const targets = this.#targets();
    if (targets.size === 0) throw new Error('Nothing is selected in a visible dataset.');
    return targets;
  }

  #editableTargets(): Map<SceneDataset, Target> {
    const targets = this.#someTargets();
    for (const dataset of targets.keys()) this.#owner.editor.editable(dataset);
    return targets;
  }

  #logsWith(stepOf: (target: Target) => TargetedStep): Map<SceneDataset, EditLog> {
    const targets = [...this.#editableTargets()];
    return new Map(
      targets.map(([own, target]) => [own, withStep(own.facts.edits, stepOf(target))]),
    );
  }

  /** Changes the parts now, and returns how to undo and redo that. */
  #become(after: Parts): SideEffect {
    const before = this.#parts;
    this.parts = after;
    return { undo: () => (this.parts = before), redo: () => (this.parts = after) };
  }

  #append(label: string, strokes: readonly (readonly [SceneDataset, Stroke])[]): void {
    if (strokes.length === 0) return;
    const parts = new Map(this.#parts);
    for (const [dataset, stroke] of strokes) {
      const part = parts.get(dataset) ?? NOTHING;
      parts.set(dataset, { ...part, strokes: [...part.strokes, stroke] });
    }
    this.#owner.record(label, this.#become(parts));
  }

  #draw(mode: 'add' | 'subtract', given: SelectionShape, named?: readonly Dataset[]): void {
    const { editor } = this.#owner;
    const { shape, datasets = this.#visible() } = drawn(editor.core.stage, given);
    const region = regionOfClips(editor.core.scene.facts.clips);
    const solids = solidsOf(shape);
    const strokes = (named?.map((own) => editor.core.scene.own(own)) ?? datasets).flatMap(
      (dataset) => {
        const { matrix, bounds } = dataset.derived;
        const whole = dataset.state === 'ready';
        const room = grown(bounds, slackOf(bounds));
        const misses = isEmpty(bounds) || solids.every((solid) => solid.relate(room) === 'outside');
        if ((whole && misses) || (mode === 'subtract' && !this.#parts.has(dataset))) return [];
        const clipped = !whole || relate(region, bounds) !== 'inside';
        const within = clipped ? { within: { region, matrix } } : {};
        return [[dataset, { mode, shape: movedShape(shape, invert(matrix)), ...within }] as const];
      },
    );
    this.#append(mode === 'add' ? 'Select' : 'Deselect', strokes);
  }
}

/** Whether a target is the very points that a move took. */
function isSameAgain(move: Target & { id: string }, { volume, filters }: Target): boolean {
  const [before, now] = [
    [move.filters, move.volume.space],
    [filters, volume.space],
  ].map((own) => JSON.stringify(own));
  return volume.moved === move.id && volume.strokes.length === 0 && before === now;
}
