import { partitionOverview } from '../../scheduler/overview-buffer.ts';
import type { Section } from '../../scheduler/overview-buffer.ts';
import type { Dataset } from './dataset.ts';

export const isOpening = ({ state }: Dataset): boolean =>
  state === 'reading' || state === 'building';

export interface Claim {
  readonly points: number;
  /** The section that it has now. */
  readonly held?: Section;
}

/**
 * Sections for a scene that is still opening. Moving a section means cutting its points and sending
 * them to the GPU again, which must not happen to every tile whenever one more arrives. So room is
 * left for the `awaited` datasets, and sections stay where they are while they are large enough.
 */
export function interimSections(
  capacity: number,
  claims: readonly Claim[],
  awaited: number,
): Section[] {
  const points = claims.map((claim) => claim.points);
  const mean = Math.ceil(points.reduce((sum, count) => sum + count, 0) / points.length);
  const ideal = partitionOverview(capacity, points.concat(Array(awaited).fill(mean || 0)));
  let end = claims.reduce(
    (last, { held }) => Math.max(last, held ? held.start + held.capacity : 0),
    0,
  );
  const kept = claims.map(({ held }, index) => {
    const wanted = ideal[index].capacity;
    if (held && held.capacity >= wanted / 2) return held;
    const left = capacity - end;
    const section = { start: end, capacity: left >= wanted / 2 ? Math.min(wanted, left) : wanted };
    end += section.capacity;
    return section;
  });
  return end <= capacity ? kept : ideal.slice(0, claims.length);
}
