/** Reads every point along a profile, coarse ones first. */
import { groundLengthOf } from '../../base/outline.ts';
import type { Vec2 } from '../../base/outline.ts';
import { corridorOf } from '../../frame/profile.ts';
import type { Profile } from '../../frame/profile.ts';
import type { Corridor } from '../../points/corridor.ts';
import type { Region } from '../../points/region.ts';
import { queryRegion } from '../../reading/region-query.ts';
import { regionOfClips } from '../../scene/clips.ts';
import type { Dataset } from '../../scene/dataset.ts';
import { treesToQuery } from '../../scene/query-trees.ts';
import type { Scene } from '../../scene/scene.ts';
import { meshesIn } from './meshes-in.ts';
import type { ProfilePart } from './worker/tasks.ts';

export interface ProfilePoints extends ProfilePart {
  readonly dataset: Dataset;
}

export interface ProfileOptions {
  /** Gets the points in batches, each point once. Early batches are spread over the whole line. */
  readonly onPoints: (points: ProfilePoints) => void;
  /** Only the points this far along the line, both ends included. */
  readonly from?: number;
  readonly to?: number;
  readonly signal?: AbortSignal;
  /** From 0 to 1. */
  readonly onProgress?: (fraction: number) => void;
}

/** The part of a corridor's line between two distances along it. */
function partOfLine({ line, stretch }: Corridor, from: number, to: number): Vec2[] {
  const part: Vec2[] = [];
  let start = 0;
  for (let i = 1; i < line.length; i++) {
    const [[x, y], [dx, dy]] = [
      line[i - 1],
      [line[i][0] - line[i - 1][0], line[i][1] - line[i - 1][1]],
    ];
    const length = groundLengthOf(line[i - 1], line[i], stretch);
    const [near, far] = [Math.max(0, (from - start) / length), Math.min(1, (to - start) / length)];
    start += length;
    if (length === 0 || near > far) continue;
    if (part.length === 0) part.push([x + near * dx, y + near * dy]);
    part.push([x + far * dx, y + far * dy]);
  }
  return part;
}

export async function queryProfile(
  scene: Scene,
  profile: Profile,
  {
    onPoints,
    from = -Infinity,
    to = Infinity,
    onProgress,
    signal,
  }: ProfileOptions & { signal: AbortSignal },
): Promise<void> {
  const corridor = corridorOf(scene, profile);
  const { width } = corridor;
  // This region only selects nodes, so it has a margin. Workers test points against the whole line.
  const near: Region = {
    kind: 'corridor',
    line: partOfLine(corridor, from - width, to + width),
    width: 1.01 * width,
  };
  const whole = from === -Infinity && to === Infinity;
  const region: Region = {
    kind: 'all',
    regions: [whole ? corridor : near, regionOfClips(scene.facts.clips)],
  };
  for (const [mesh, dataset] of meshesIn(scene)) {
    const { sectionOf } = await import('./mesh-sections.ts');
    await mesh.content?.built;
    for (const part of sectionOf(scene, mesh, corridor, [from, to])) {
      signal.throwIfAborted();
      if (part.distances.length === 0) continue;
      onPoints({ ...part, dataset });
      await new Promise((resolve) => setTimeout(resolve));
    }
  }
  const datasets = scene.datasets.filter(({ visible }) => visible);
  const trees = await treesToQuery(scene, { datasets, region, shown: true, signal });
  await queryRegion(scene.pool, trees, region, {
    run(input, options, { dataset }) {
      const { includeUnmeasured } = dataset.facts.style;
      return scene.pool.run(
        'profile.profileNode',
        { ...input, corridor, from, to, includeUnmeasured },
        options,
      );
    },
    collect(part, { dataset }) {
      if (part.distances.length > 0) onPoints({ ...part, dataset });
    },
    signal,
    onProgress,
  });
}
