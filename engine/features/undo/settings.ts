/** The settings of a scene that no tool records itself: names, visibility, colours and light. */
import { SceneDataset } from '../../scene/scene-dataset.ts';
import type { SceneLayer } from '../../scene/scene-layer.ts';
import type { Scene, SectionSnapshot } from '../../scene/scene.ts';

type Values = Readonly<Record<string, unknown>>;

/** By layer, and under `undefined` those of the whole picture. */
export type Settings = ReadonlyMap<SceneLayer | undefined, Values>;

export interface SettingChange {
  readonly layer: SceneLayer | undefined;
  readonly name: string;
  readonly before: unknown;
  readonly after: unknown;
}

export const settingsOf = (scene: Scene): Settings =>
  new Map<SceneLayer | undefined, Values>([
    [undefined, { ...scene.facts.appearance }],
    ...scene.layers.map((layer) => {
      const style = layer instanceof SceneDataset && layer.facts.style;
      return [layer, { name: layer.name, visible: layer.visible, ...style }] as const;
    }),
  ]);

export function changesBetween(earlier: Settings, later: Settings): SettingChange[] {
  return [...later].flatMap(([layer, values]) =>
    Object.entries(earlier.get(layer) ?? {})
      .map(([name, before]) => ({ layer, name, before, after: values[name] }))
      .filter(({ before, after }) => before !== after)
      .filter(({ before, after }) => JSON.stringify(before) !== JSON.stringify(after)),
  );
}

/** By the name of the section. */
export type Snapshots = ReadonlyMap<string, SectionSnapshot>;

export const snapshotsOf = (scene: Scene): Snapshots =>
  new Map(
    [...scene.sections].flatMap(([name, own]) => (own.snapshot ? [[name, own.snapshot()]] : [])),
  );

export const changedSections = (earlier: Snapshots, later: Snapshots): string[] =>
  [...earlier].flatMap(([name, { key }]) => (later.get(name)?.key === key ? [] : name));

export function applySetting(
  scene: Scene,
  layer: SceneLayer | undefined,
  name: string,
  value: unknown,
): void {
  if (!layer) scene.update({ appearance: { ...scene.facts.appearance, [name]: value } });
  else if (name === 'name' || name === 'visible') layer.update({ [name]: value });
  else if (layer instanceof SceneDataset)
    layer.update({ style: { ...layer.facts.style, [name]: value } });
}

export const nameOfLayers = (layers: readonly SceneLayer[]): string =>
  layers.length === 1 ? layers[0].name : `${layers.length} layers`;

export function labelOf(changes: readonly SettingChange[]): string {
  const [{ name, after }] = changes;
  if (changes.some(({ layer }) => !layer)) return 'Change the appearance';
  const subject = nameOfLayers([...new Set(changes.map(({ layer }) => layer!))]);
  if (name === 'name') return `Rename ${subject}`;
  if (name === 'visible') return `${after ? 'Show' : 'Hide'} ${subject}`;
  return `Change the ${name === 'filters' ? 'filters' : 'colours'} of ${subject}`;
}
