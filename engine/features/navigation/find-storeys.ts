import { diagonalOf, unionAll } from '../../base/box.ts';
import { coreOf } from '../../core.ts';
import type { Dataset } from '../../scene/dataset.ts';
import type { Viewer } from '../../viewer.ts';
import { readPoints } from '../read-points/api.ts';
import { metreIn } from './metre.ts';
import { HeightCoverage } from './model/storeys.ts';
import type { Storey } from './model/storeys.ts';

const FINEST_SPACING_METRES = 0.1;
/** This bounds the sample, whatever the size of the scans. */
const SAMPLES_ACROSS = 400;
const SPACINGS_PER_CELL = 3;

/** The storeys of a scanned building, from the lowest, as found in a sample of its points. */
export async function findStoreys(
  viewer: Viewer,
  datasets: readonly Dataset[],
  { signal }: { signal?: AbortSignal } = {},
): Promise<Storey[]> {
  const { scene } = coreOf(viewer);
  const scans = scene.datasets.filter((own) => datasets.includes(own));
  const site = unionAll(scans.map(({ derived }) => derived.focus));
  const metre = metreIn(scene, site);
  const spacing = Math.max(FINEST_SPACING_METRES * metre, diagonalOf(site) / SAMPLES_ACROSS);
  const coverage = new HeightCoverage(metre, SPACINGS_PER_CELL * spacing);
  for (const scan of scans) {
    const ownUnits = 1 / (metre * (scan.crs?.metresPerUnit ?? 1 / metre));
    const query = { spacing: spacing * ownUnits, attributes: [], signal };
    for await (const { positions } of readPoints(viewer, scan, query))
      coverage.add(positions, scan.facts.layoutOffset[2]);
  }
  return coverage.storeys();
}
