import { perPage } from '../../page.ts';
import { Value } from '../../ui/value.ts';

/** The annotation whose card is open. */
export const openedOf = perPage(
  () => new Value<{ id: number; editing: boolean } | undefined>(undefined),
);
