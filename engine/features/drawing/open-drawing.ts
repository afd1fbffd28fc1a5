/** Reads a drawing's file, and brings it into the scene's coordinate system. */
import type { Box } from '../../base/box.ts';
import { isOnEarth } from '../../crs/crs-text.ts';
import { WGS84 } from '../../crs/earth-system.ts';
import type { ScanLocation } from '../../crs/georeference.ts';
import { unitOfSize } from '../../crs/units.ts';
import type { FileContent, FileLayerHost } from '../../opening/file-type.ts';
import { DrawingContent } from './drawing-content.ts';
import type { DrawingFile } from './worker/read-drawing.ts';

const meetInPlan = (a: Box, scale: number, b: Box): boolean =>
  [0, 1].every((axis) => scale * a.min[axis] <= b.max[axis] && scale * a.max[axis] >= b.min[axis]);

/** What a file only implies about its coordinates gives way to the scans that it is opened with. */
function locationOf({ core, layer }: FileLayerHost, file: DrawingFile): ScanLocation {
  const { focus, crs, metresPerUnit, mayBeDegrees } = file;
  const { frame } = core.scene.facts;
  const scans = core.scene.datasets.filter((scan) => scan.drawable);
  const onMap = frame?.crs !== undefined && isOnEarth(frame.crs);
  if (mayBeDegrees && (onMap || scans.length === 0)) return { focus, crs: WGS84 };

  // Many DXF files keep their template's unit, whatever their numbers mean.
  const scale = (metresPerUnit ?? NaN) / (frame?.metresPerUnit ?? NaN);
  const fits = (factor: number): boolean =>
    scans.some((scan) => meetInPlan(focus, factor, scan.bounds));
  if (Number.isNaN(scale) || fits(scale) || !fits(1)) return { focus, crs, metresPerUnit };
  const { unit } = unitOfSize(metresPerUnit)!;
  layer.warn(
    `its header's unit, the ${unit}, is ignored, because it meets the scans only in theirs`,
  );
  return { focus };
}

export async function createContent(host: FileLayerHost): Promise<FileContent> {
  const { core, layer, files, statement } = host;
  const { scene } = core;
  const task = { rank: 'overview', order: layer.id, signal: layer.signal } as const;
  const file = await scene.pool.run('drawing.read', { files, statement }, task);
  for (const warning of file.warnings) layer.warn(warning);

  // Scans that are opened at the same time set the scene's system, rather than a drawing's degrees.
  const scansShow = (): boolean =>
    scene.datasets.every((scan) => scan.state !== 'reading' || scan.drawable);
  await core.when(scansShow, layer.signal);
  const reprojection = await host.place(locationOf(host, file));
  const { positions, starts, ...paths } = file.paths;
  const styles = { kinds: paths.kinds, colours: paths.colours };
  const input = { shapes: { positions, starts }, styles, reprojection };
  const flat = await scene.pool.run('drawing.convert', input, {
    ...task,
    transfer: [positions.buffer],
  });
  return new DrawingContent(host, paths, flat);
}
