/** What the parts of the page share, and how a feature takes its place in it. */
import type { ComponentChildren, ComponentType } from 'preact';
import type { Dataset, Vec3, Viewer } from '../engine/index.ts';
import type { Notices } from './ui/notices.tsx';
import type { Value } from './ui/value.ts';

export interface Page {
  readonly viewer: Viewer;
  readonly canvas: HTMLCanvasElement;
  readonly notices: Notices;
  readonly features: readonly PageFeature[];
  /** The active tool, which receives the pointer's events. Escape closes it. */
  readonly tool: Value<string | undefined>;
  /** The key of the item of the scene list that the inspector shows. */
  readonly selected: Value<ItemKey | undefined>;
  /** The title of the job that the inspector shows while nothing is selected. See `showJob`. */
  readonly job: Value<string | undefined>;
  /** Whether the side panel, or on a phone the bottom sheet, is unfolded. */
  readonly panelOpen: Value<boolean>;
  /** Asks every feature for its items and commands again. A change of the viewer does so too. */
  refresh(): void;
}

export interface PageProps {
  page: Page;
}

/** A point or a line that a feature wants shown on a map of the scene. */
export interface MapMark {
  readonly name: string;
  /** A CSS colour. */
  readonly colour: string;
  readonly positions: readonly Vec3[];
}

export type Shortcut = readonly [keys: string, effect: string];

/** A layer is its own key. Other keys begin with their kind, as in `measurement 3`. */
export type ItemKey = string | Dataset;

/** A row of the scene list. It gets a control for each action that it has. */
export interface SceneItem {
  readonly key: ItemKey;
  /** The heading that it is listed under, such as "Measurements". */
  readonly kind: string;
  readonly name: string;
  /** A few words beside the name, such as a length. */
  readonly summary?: string;
  readonly visible?: boolean | 'partly';
  /** It is still loading, so removing it is called cancelling. */
  readonly busy?: boolean;
  /** It failed to open, and can only be removed. */
  readonly failed?: boolean;
  /** The layers that it stands for, whose `layerPanels` the inspector shows. */
  readonly layers?: readonly Dataset[];
  show?(visible: boolean): void;
  zoomTo?(): void;
  rename?(name: string): void;
  remove?(): void;
  /** Called when the user selects its row. */
  onSelect?(): void;
  /** Rows below it, which are listed while it or one of them is selected. */
  members?(): readonly SceneItem[];
  /** Shown under its row: progress, errors and warnings. */
  status?(unfolded: boolean): ComponentChildren;
  /** What the inspector shows for it. */
  inspect?(): ComponentChildren;
}

export interface Panel<Subject = object> {
  readonly title: string;
  /** Whether it applies now. By default, whenever the scene has a layer. */
  when?(page: Page, subject: Subject): boolean;
  /** Wrap it in `onDemand`. It is rendered again whenever the viewer changes. */
  readonly Body: ComponentType<PageProps & Subject>;
}

/** A folding part of the inspector. One of a layer with an empty title is shown first, unfolded. */
export interface SectionPanel<Subject = object> extends Panel<Subject> {
  /** Unfolded at first. Keep this for the settings that most users want. */
  readonly open?: boolean;
}

/** A form that takes the whole inspector until it is closed, such as "Compare". */
export interface JobPanel extends Panel {
  /** One sentence on what it is for, which the list of commands also searches. */
  readonly about: string;
  /** A word on its button, such as "not applied". */
  badge?(page: Page): string | undefined;
}

/** The selected layer, or the members of the selected folder. None of them has failed. */
export interface SelectedLayers {
  readonly datasets: readonly Dataset[];
}

interface Action {
  readonly label: string;
  /** Further words that the list of commands shows and searches. */
  readonly about?: string;
  /** The key that runs it, for display. The feature listens for it. */
  readonly keys?: string;
  /** Gives it a button over the canvas. `word` is shown, and must be a part of `label`. */
  readonly button?: {
    readonly bar: 'tools' | 'view';
    readonly word: string;
    readonly icon: string;
    /** Stands after the others, where a narrow bar scrolls. */
    readonly last?: boolean;
  };
}

/** An entry of the list of commands. */
export interface Command extends Action {
  readonly pressed?: boolean;
  /** By default, a command is disabled while the scene is empty. */
  readonly enabled?: boolean;
  run(): void;
}

/** A command that toggles `page.tool`. Escape ends it. */
export interface Tool extends Action {
  readonly id: string;
  /** What to do next, shown while it is active. Without it, the feature shows its own `ToolCard`. */
  readonly hint?: string;
}

/** Each folder in `features/` has a `feature.tsx` whose default export is one of these. */
export interface PageFeature {
  /** Its place among the others, lowest first. */
  readonly order: number;
  /** Runs once, before the first render. */
  start?(page: Page): void;
  /** Its rows of the scene list. Layers are listed without this. */
  items?(page: Page): readonly SceneItem[];
  /** The heading for each type of layer, such as `{ mesh: 'Models' }`. */
  readonly layerKinds?: Readonly<Record<string, string>>;
  /** Parts of the inspector for selected layers. By default they apply to any layer. */
  readonly layerPanels?: readonly SectionPanel<SelectedLayers>[];
  /** Parts of the inspector while nothing is selected. Each is also a command. */
  readonly scenePanels?: readonly SectionPanel[];
  /** Each has a button in the inspector while nothing is selected, and is also a command. */
  readonly jobs?: readonly JobPanel[];
  readonly tools?: readonly Tool[];
  commands?(page: Page): readonly Command[];
  /** Controls in the header of the side panel. */
  readonly Header?: ComponentType<PageProps>;
  /** Shown above the scene list, for what is on its way into the scene or missing from it. */
  readonly List?: ComponentType<PageProps>;
  /** Shown on the empty page, under the invitation to drop scans. */
  readonly Welcome?: ComponentType<PageProps>;
  /** Covers the canvas, and lets the pointer through unless it asks for it. */
  readonly Overlay?: ComponentType<PageProps>;
  /** Positioned in the whole window, and not only over the canvas. */
  readonly Window?: ComponentType<PageProps>;
  /** The keys of its tools, for the sheet of shortcuts. */
  readonly shortcuts?: readonly Shortcut[];
  /** A word for the status line, such as "clipped". */
  statusNote?(page: Page): string | undefined;
  mapMarks?(page: Page): MapMark[];
}

/** Makes `create` run once for each page, so that no state lives in a module. */
export function perPage<State>(create: (page: Page) => State): (page: Page) => State {
  const states = new WeakMap<Page, State>();
  return (page) => {
    if (!states.has(page)) states.set(page, create(page));
    return states.get(page)!;
  };
}
