import { perPage } from '../../page.ts';
import type { Running } from '../../ui/run-with-progress.ts';
import { Value } from '../../ui/value.ts';

export const tourStateOf = perPage(() => ({
  /** Whether the tour's section is open. The graph is drawn then, and on a ride. */
  editing: new Value(false),
  /** The waypoint that the next one is linked to; by default, the last. */
  selected: new Value<number | undefined>(undefined),
  recording: new Value<Running | undefined>(undefined),
}));
