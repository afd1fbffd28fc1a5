/** E57 (ASTM E2807). A range is a run of one station's records. */
import { axisWeightsOf } from '../../crs/axis-weights.ts';
import { crsOfText } from '../../crs/crs-text.ts';
import type { IndexedFormat, IndexedPlan } from '../range-index.ts';
import { joinRecords, packedLayout } from '../records.ts';
import { RANGE_BYTES, sampleRuns } from '../scan-format.ts';
import type { SampleRequest, ScanPlan } from '../scan-format.ts';
import type { Pose } from '../schema.ts';
import { readImages } from './images.ts';
import { indexPackets, PacketIndex } from './packet-index.ts';
import { samplePackets } from './packet-sample.ts';
import { gather, recordsBefore } from './packets.ts';
import type { PacketBoundary, Streams } from './packets.ts';
import { mapWithReaders, PageReader } from './pages.ts';
import { writeRows } from './rows.ts';
import type { PlannedStation } from './rows.ts';
import { gridOf, mergeAttributes } from './shape.ts';
import { MAX_FIELDS, readStations } from './stations.ts';
import type { Station } from './stations.ts';
import { child, readXml } from './xml.ts';

interface Detail {
  readonly stations: readonly PlannedStation[];
  readonly rangeRecords: number;
}

/** Up to this size, a sample seeks its records exactly. Above it, it uses `samplePackets`. */
const WALKED_BYTES = 16 << 20;
/** Each run of a sample costs a packet or two, so it takes fewer and longer ones. */
const MAX_RUNS = 1024;
const RUNS_MERGED = 3;
const INDEX_PART_BYTES = 16 << 20;

type Plan = IndexedPlan<Detail, PacketBoundary[]>;

/** How many parts a station is indexed in. One that is a single range needs no index. */
const indexPartsOf = ({ start, end, records }: Station, rangeRecords: number): number =>
  records > rangeRecords ? Math.ceil((end - start) / INDEX_PART_BYTES) : 0;

const indexesOfPlan = new WeakMap<Plan, Map<Station, PacketIndex>>();

function packetIndexOf(plan: Plan, station: Station): PacketIndex {
  if (!indexesOfPlan.has(plan)) {
    const indexes = new Map<Station, PacketIndex>();
    const findings = [...(plan.findings ?? [])];
    for (const each of plan.detail.stations) {
      const packetIndex = new PacketIndex(each);
      for (const part of findings.splice(0, indexPartsOf(each, plan.detail.rangeRecords)))
        packetIndex.extend(part);
      indexes.set(each, packetIndex);
    }
    indexesOfPlan.set(plan, indexes);
  }
  return indexesOfPlan.get(plan)!.get(station)!;
}

async function readRecords(
  pages: PageReader,
  plan: Plan,
  { station, first, count }: Piece,
): Promise<Streams> {
  const packetIndex = packetIndexOf(plan, station);
  const streams = await gather(
    pages,
    station,
    await packetIndex.seek(pages, first),
    first,
    count,
    packetIndex.add,
  );
  if (streams.records < count) {
    pages.refuse(
      `scan ${station.index + 1} ends before the ${station.records} points that it claims`,
    );
  }
  return streams;
}

/** Finds the station that holds item `index`, when each has `size(station)` items. */
function locate(
  { stations }: Detail,
  index: number,
  size: (station: Station) => number,
): [PlannedStation, number] {
  let [at, rest] = [0, index];
  while (rest >= size(stations[at])) rest -= size(stations[at++]);
  return [stations[at], rest];
}

/** Consecutive records of one station. */
interface Piece {
  readonly station: PlannedStation;
  readonly first: number;
  readonly count: number;
}

function piecesOfSample(plan: ScanPlan<Detail>, request: SampleRequest): Piece[] {
  const pieces: Piece[] = [];
  for (const { start, length } of sampleRuns(plan.estimatedPoints, request)) {
    for (let done = 0; done < length; done += pieces.at(-1)!.count) {
      const [station, first] = locate(plan.detail, start + done, ({ records }) => records);
      pieces.push({ station, first, count: Math.min(length - done, station.records - first) });
    }
  }
  return pieces;
}

const countRecords = (stations: readonly Station[]): number =>
  stations.reduce((sum, { records }) => sum + records, 0);

async function withRecordsPresent(pages: PageReader, station: Station): Promise<Station> {
  if (!station.cut) return station;
  const end = await new PacketIndex(station).seek(pages, Number.MAX_SAFE_INTEGER);
  const present = recordsBefore(station, end);
  return { ...station, records: Number.isFinite(present) ? Math.min(station.records, present) : 0 };
}

/** Without a pose, only such a scan says that its scanner stood at the origin. */
const isInScannerFrame = ({ spherical, fields }: Station): boolean =>
  spherical || fields.some(({ name }) => name === 'rowIndex');

function warningsOf(claimed: readonly Station[], stations: readonly Station[]): string[] {
  const warnings = [];
  const [present, all] = [countRecords(stations), countRecords(claimed)];
  if (present < all) {
    warnings.push(`the file is cut short: it has ${present} of the ${all} records that it claims`);
  }
  const plain = stations.filter(({ fields }) => !fields.some(({ name }) => name === 'colorRed'));
  if (plain.length > 0 && plain.length < stations.length) {
    warnings.push(
      `there is no colour in ${plain.length} of its ${stations.length} scans, whose points are shown in grey`,
    );
  }
  return warnings;
}

export const e57: IndexedFormat<Detail, PacketBoundary[]> = {
  async plan(source, _options, context): Promise<Plan> {
    const pages = new PageReader(source, context);
    const root = await readXml(pages);
    const { names, stations: claimed } = await readStations(pages, root);
    const stations: Station[] = [];
    for (const station of claimed) stations.push(await withRecordsPresent(pages, station));

    const { attributes, transfers } = mergeAttributes(stations);
    if (attributes.length > MAX_FIELDS) pages.refuse(`it has more than ${MAX_FIELDS} fields`);
    const { integers, ...grid } = gridOf(stations);
    const layout = packedLayout(attributes, integers ? 'i32' : 'f64');
    const crs = crsOfText(child(root, 'coordinateMetadata')?.text ?? '');
    const poses = names.map((): Pose | null => null);
    for (const { index, pose = null } of stations) poses[index] = pose;
    const imageCount = child(root, 'images2D')?.children.length;
    const { photographs, warnings } = readImages(pages, root);
    const rangeRecords = Math.ceil(RANGE_BYTES / layout.stride);
    return {
      format: 'e57',
      source: source.ref,
      schema: {
        ...grid,
        attributes,
        stations: names,
        ...((poses.some(Boolean) || stations.some(isInScannerFrame)) && { poses }),
        ...(imageCount && { imageCount }),
        crs,
        metresPerUnit: 1,
        axisWeights: axisWeightsOf(crs),
      },
      layout,
      rangeCount: stations.reduce((sum, { records }) => sum + Math.ceil(records / rangeRecords), 0),
      indexParts: stations.reduce((sum, station) => sum + indexPartsOf(station, rangeRecords), 0),
      estimatedPoints: countRecords(stations),
      warnings: [...warningsOf(claimed, stations), ...warnings],
      ...(photographs.length > 0 && { photographs }),
      detail: {
        stations: stations.map((station) => ({ ...station, transfers: transfers.get(station)! })),
        rangeRecords,
      },
    };
  },

  indexRange(source, { detail }, part, context) {
    const [station, own] = locate(detail, part, (each) => indexPartsOf(each, detail.rangeRecords));
    const from = station.start + own * INDEX_PART_BYTES;
    return indexPackets(new PageReader(source, context), station, from, from + INDEX_PART_BYTES);
  },

  async read(source, plan, range, context) {
    const { rangeRecords } = plan.detail;
    const [station, own] = locate(plan.detail, range, ({ records }) =>
      Math.ceil(records / rangeRecords),
    );
    const first = own * rangeRecords;
    const count = Math.min(rangeRecords, station.records - first);
    const streams = await readRecords(new PageReader(source, context), plan, {
      station,
      first,
      count,
    });
    const rows = context.scratch.take(Uint8Array, count * plan.layout.stride);
    return writeRows(streams, station, plan, rows);
  },

  async sample(source, plan, request, context) {
    const pages = new PageReader(source, context);
    const runs = Math.min(Math.ceil(request.runs / RUNS_MERGED), MAX_RUNS);
    const runLength = Math.ceil((request.runs * request.runLength) / runs);
    const pieces = piecesOfSample(plan, { ...request, runs, runLength });
    const rowsOf = (streams: Streams, { station }: Piece): Uint8Array =>
      writeRows(streams, station, plan, new Uint8Array(streams.records * plan.layout.stride));

    const large = source.size > WALKED_BYTES;
    const parts = await mapWithReaders(pages, large ? pieces.length : 0, async (own, index) => {
      const { station, first, count } = pieces[index];
      const streams = await samplePackets(own, station, first / station.records, count);
      return streams && rowsOf(streams, pieces[index]);
    });
    // Where `samplePackets` fails, the run is taken from the station's first records instead.
    const reachedShare = large ? Math.min(1, (runs * runLength) / plan.estimatedPoints) : 1;
    for (const [index, piece] of pieces.entries()) {
      const first = Math.floor(piece.first * reachedShare);
      parts[index] ??= rowsOf(await readRecords(pages, plan, { ...piece, first }), piece);
    }
    return joinRecords(parts as Uint8Array[]);
  },
};
