import type { WallView } from '../../../engine/index.ts';
import { perPage } from '../../page.ts';
import { Value } from '../../ui/value.ts';

export const WALL_TOOL = 'wall';
export const JOB = 'Drawing to scale';

/** The wall that was picked last. */
export const wallOf = perPage(() => new Value<WallView | undefined>(undefined));
