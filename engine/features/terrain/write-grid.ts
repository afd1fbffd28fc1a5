/** Streams a surface of a job's points into a GeoTIFF. */
import { ScanError } from '../../base/scan-error.ts';
import { COLOUR_NAMES } from '../../formats/attribute-names.ts';
import { colourDepth } from '../../formats/colour-depth.ts';
import { inOrder } from '../../reading/region-query.ts';
import { AppendedFile } from '../../io/appended-file.ts';
import type { FileOutput } from '../../io/appended-file.ts';
import { binCells, nameOf, optionsFor, tilesOf } from './binned-cells.ts';
import type { BinnedCells } from './binned-cells.ts';
import { geoTiffHeader, systemFields } from './geotiff-header.ts';
import { joinRects } from './model/cells.ts';
import type { CellRect } from './model/cells.ts';
import { SURFACES, TIFF_TILE } from './model/surfaces.ts';
import type { Surface } from './model/surfaces.ts';
import { metresOf, schemaOfMember, stageOf } from './point-source.ts';
import type { Report, TerrainJob } from './point-source.ts';
import { checkedCells, groundCells, planCells } from './terrain-cells.ts';
import type { CellPlan, CellSettings } from './terrain-cells.ts';

export interface GridSettings extends CellSettings {
  /** Default: `'ground'`. */
  readonly surface?: Surface;
}

export interface GridResult {
  readonly width: number;
  readonly height: number;
  readonly cell: number;
  /** Absent for a surface that is not interpolated. */
  readonly maxGap?: number;
}

const MAX_TIFF_TILES = 1 << 21;

async function otherCells(
  job: TerrainJob,
  surface: Surface,
  { size }: CellPlan,
  report: Report,
): Promise<BinnedCells> {
  const values = surface === 'colour' || surface === 'intensity' ? surface : undefined;
  const reduction = surface === 'top' || surface === 'height' ? 'highest' : 'mean';
  const cells = await binCells(job, surface, { size, reduction, values }, report);
  return checkedCells(job, cells, values ?? 'points');
}

function colourFactor({ name, members }: TerrainJob, { brightest }: BinnedCells): number {
  const depths = members.flatMap((member, index) => {
    const schema = schemaOfMember(member);
    const hasColour = schema.attributes.some((own) => own.name === COLOUR_NAMES[0]);
    if (!hasColour || brightest[index] === 0) return [];
    return colourDepth(
      schema,
      schema.attributes.map((): [number, number] => [0, brightest[index]]),
    );
  });
  if (new Set(depths).size <= 1) return 255 / (depths[0] ?? 255);
  const reason = 'its scans store colour at different depths; export them to one file first';
  throw new ScanError(name, reason, 'unsupported');
}

export async function writeGrid(
  job: TerrainJob,
  output: FileOutput,
  settings: GridSettings,
  report: Report,
): Promise<GridResult> {
  const { surface = 'ground' } = settings;
  if (!SURFACES.includes(surface))
    throw new TypeError(`"surface" must be one of ${SURFACES.join(', ')}`);
  const file = new AppendedFile(output);
  const plan = planCells(job, settings);
  const { cell, maxGap, size, gapCells } = plan;
  const share = { ground: 0.6, height: 0.4 }[surface as string] ?? 0;
  const ground = share ? await groundCells(job, plan, stageOf(report, 0, share)) : undefined;
  const cells =
    surface === 'ground'
      ? ground!
      : await otherCells(job, surface, plan, stageOf(report, share, 0.6));

  const rect = cells.blocks.map(({ filled }) => filled).reduce(joinRects);
  const [columns, rows] = [rect.width, rect.height].map((side) => Math.ceil(side / TIFF_TILE));
  if (columns * rows > MAX_TIFF_TILES) {
    const reason = `the raster would be ${rect.width} by ${rect.height} cells; use larger cells, or remove stray points`;
    throw new ScanError(job.name, reason, 'unsupported');
  }
  const system = await systemFields(job.coordinates.crs);
  if (system.length === 0) job.warn('it has no known coordinate system, so the raster has none');
  const [tileOffsets, tileLengths] = [0, 1].map(() => new Float64Array(columns * rows));
  const tiff = { rect, size, isColour: surface === 'colour', system, tileOffsets, tileLengths };
  await file.append(geoTiffHeader(tiff));

  const top = rect.bottom + rect.height;
  const indexOf = ([left, bottom]: readonly number[]): number =>
    ((top - bottom) / TIFF_TILE - 1) * columns + (left - rect.left) / TIFF_TILE;
  function cornersIn(tile: CellRect): [number, number][] {
    const corners: [number, number][] = [];
    for (let bottom = tile.bottom; bottom < tile.bottom + tile.height; bottom += TIFF_TILE) {
      for (let left = tile.left; left < tile.left + tile.width; left += TIFF_TILE) {
        const isAcross = left >= rect.left && left < rect.left + rect.width;
        if (isAcross && bottom < top && bottom + TIFF_TILE > rect.bottom)
          corners.push([left, bottom]);
      }
    }
    return corners;
  }
  const origin = [rect.left, top];
  const groundTiles = tilesOf(job, ground?.blocks ?? [], plan.margin, origin);
  const groundOf = new Map(groundTiles.map((tile) => [nameOf(tile.rect), tile]));
  const tiles = (cells === ground ? groundTiles : tilesOf(job, cells.blocks, 0, origin)).filter(
    (tile) => cornersIn(tile.rect).length > 0,
  );
  const [x, y] = metresOf(job);
  const factor = tiff.isColour ? colourFactor(job, cells) : 1 / (size.x * x * size.y * y);
  const empty = {
    rect: { left: 0, bottom: 0, width: TIFF_TILE, height: TIFF_TILE },
    margin: 0,
    blocks: [],
  };
  const common = { surface, gapCells, factor, ground: empty, others: empty };

  function make(index: number): Promise<Uint8Array[]> {
    const tile = tiles[index];
    const bare = { ...tile, blocks: [] };
    const own = {
      ground: groundOf.get(nameOf(tile.rect)) ?? bare,
      others: cells === ground ? bare : tile,
    };
    const input = { ...common, ...own, corners: cornersIn(tile.rect) };
    return job.pool.run('terrain.rasterTiles', input, optionsFor(job, own.ground));
  }
  await inOrder(job.pool, tiles.length, make, async (made, index) => {
    for (const [at, corner] of cornersIn(tiles[index].rect).entries()) {
      tileLengths[indexOf(corner)] = made[at].length;
      tileOffsets[indexOf(corner)] = await file.append(made[at]);
    }
    report(0.6 + (0.4 * (index + 1)) / tiles.length);
  });
  if (tileLengths.includes(0)) {
    // All tiles with no points share one, because not every reader takes a missing tile.
    const input = { ...common, corners: [[0, 0] as const] };
    const [blank] = await job.pool.run('terrain.rasterTiles', input, optionsFor(job, empty));
    const offset = await file.append(blank);
    tileLengths.forEach((length, at) => {
      if (length === 0) [tileOffsets[at], tileLengths[at]] = [offset, blank.length];
    });
  }
  await file.replaceHeader(geoTiffHeader(tiff));
  return { width: rect.width, height: rect.height, cell, ...(ground && { maxGap }) };
}
