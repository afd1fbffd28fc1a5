import type { Dataset } from '../../scene/dataset.ts';

/**
 * - `together`: one picture, in true coordinates.
 * - `arranged`: one picture, with unrelated scans set next to each other.
 * - `split`: two to four panes, or after `sideBySide` one for each place.
 * - `views`: four panes, for 3D, plan, side and front.
 * - `swipe`: two pictures from one camera, either side of a divider.
 */
export type LayoutMode = 'together' | 'arranged' | 'split' | 'views' | 'swipe';

/** The datasets of one pane. */
export type PaneChoice = readonly Dataset[] | 'all';

/**
 * How the canvas is shared. `viewer.camera` is always the first pane's, and `panesOf` has them all.
 * The viewer's `change` event covers it.
 */
export interface Layout {
  readonly mode: LayoutMode;
  /** What each pane shows, in reading order. */
  readonly choices: readonly PaneChoice[];
  /** Whether the panes of a split share one camera. Setting it does nothing in other modes. */
  linked: boolean;
  /** Where a swipe's divider is, from 0 at the left to 1. Moving it draws no point again. */
  divider: number;
  /** Set when the scans lie on top of each other at their own origins, or very far apart. */
  readonly crowding: 'overlapping' | 'distant' | undefined;
  /** Whether this is a split that `sideBySide` made. */
  readonly byPlace: boolean;
  /**
   * Gives each place a pane and a camera of its own, up to twelve. Layers that share a place stay in
   * one pane, and one place makes no split. Given some layers, it moves only those between panes.
   */
  sideBySide(layers?: readonly Dataset[]): void;
  together(): void;
  arrange(): void;
  /** By default the cameras are linked if the panes show the same place. */
  split(choices: readonly PaneChoice[], options?: { linked?: boolean }): void;
  views(choice?: PaneChoice): void;
  swipe(left: PaneChoice, right: PaneChoice): void;
  /** Changes what one pane shows, and keeps its camera unless that would show nothing. */
  choose(pane: number, choice: PaneChoice): void;
}
