/** Records of float32 values with no header, as KITTI, nuScenes and other vehicle lidars save them. */
import { ScanError } from '../../base/scan-error.ts';
import type { ByteSource } from '../../io/byte-source.ts';
import { hasPosition, inRowOrder, POSITION_NAMES, standardNames } from '../attribute-names.ts';
import { readingWith, sampleRuns } from '../scan-format.ts';
import type { ScanFormat } from '../scan-format.ts';
import { fixedReader, fixedRecords } from '../table/binary-table.ts';
import type { FixedRecords } from '../table/binary-table.ts';
import { askForColumns, checkColumnCount, shapeOfColumns, SKIPPED } from '../table/table-shape.ts';
import { contradicts, knownLayout, periodOf } from './layout.ts';
import type { FloatRun } from './layout.ts';
import { areMeasurements, FLOAT_BYTES, floatsOf } from './recognise.ts';

const PROBES = { part: 0, parts: 1, runs: 8, runLength: 2048 };
const SHOWN_ROWS = 8;

function probe(source: ByteSource, signal: AbortSignal): Promise<FloatRun[]> {
  const runs = sampleRuns(Math.floor(source.size / FLOAT_BYTES), PROBES);
  return Promise.all(
    runs.map(async ({ start, length }) => ({
      first: start,
      values: floatsOf(await source.read(FLOAT_BYTES * start, FLOAT_BYTES * length, { signal })),
    })),
  );
}

/** Shows the first records, as wide as the values or else the file's size suggest. */
function ambiguity(
  { name, size }: ByteSource,
  runs: readonly FloatRun[],
  doubt: string,
): ScanError {
  const known = knownLayout(runs);
  const period = known?.length ?? periodOf(runs) ?? 0;
  const width =
    period >= 3 ? period : ([4, 3, 5].find((own) => size % (FLOAT_BYTES * own) === 0) ?? 3);
  const { values } = runs[0];
  const length = Math.min(SHOWN_ROWS, Math.floor(values.length / width));
  const rows = Array.from({ length }, (_, row) =>
    Array.from(values.subarray(row * width, (row + 1) * width), (value) =>
      String(Number(value.toPrecision(7))),
    ),
  );
  const unknown = Array.from({ length: width }, (_, at) => POSITION_NAMES[at] ?? `column${at + 1}`);
  return askForColumns(name, doubt, rows, known ?? (period >= 3 ? unknown : undefined));
}

function checkGiven(source: ByteSource, runs: readonly FloatRun[], given: readonly string[]): void {
  const { length } = given;
  checkColumnCount(source.name, length);
  if (!hasPosition(standardNames(given))) throw ambiguity(source, runs, 'x, y and z must be named');
  const known = knownLayout(runs)?.length;
  if (known === length) return;
  const period = known ?? periodOf(runs);
  if (period && period >= 3 && (known || contradicts(runs, length, period))) {
    throw ambiguity(source, runs, `its records have ${period} floats, but ${length} were named`);
  }
  if (source.size % (FLOAT_BYTES * length) !== 0) {
    const doubt = `its ${source.size} bytes are not a whole number of records of ${length} floats`;
    throw ambiguity(source, runs, doubt);
  }
}

export const floatRecords: ScanFormat<FixedRecords> = {
  async plan(source, { columns: given }, { signal }) {
    const runs = await probe(source, signal);
    const all = Float32Array.from(runs.flatMap(({ values }) => [...values]));
    if (!all.some(Boolean) || !areMeasurements(all)) {
      throw new ScanError(source.name, 'this is not a point cloud in a known format');
    }
    if (given) checkGiven(source, runs, given);
    const written = given ?? knownLayout(runs);
    if (!written) {
      const doubt =
        'it holds floats with no header, and they are not laid out as in KITTI or nuScenes';
      throw ambiguity(source, runs, doubt);
    }

    const stride = FLOAT_BYTES * written.length;
    const columns = inRowOrder(
      standardNames(written)
        .map((name, at) => ({ name, type: 'f32' as const, byteOffset: FLOAT_BYTES * at, stride }))
        .filter((_, at) => (written[at] || SKIPPED) !== SKIPPED),
    );
    const shape = shapeOfColumns(columns);
    const records = fixedRecords(
      source,
      { columns, littleEndian: true },
      shape.layout,
      0,
      Infinity,
    );
    const rest = source.size % stride;
    return {
      ...shape,
      format: 'floatRecords',
      source: source.ref,
      rangeCount: Math.ceil(records.count / records.rangePoints),
      estimatedPoints: records.count,
      warnings:
        rest > 0
          ? [
              `the file is cut short: its last record has ${rest} of ${stride} bytes, and was left out`,
            ]
          : [],
      detail: records,
    };
  },

  ...readingWith<FixedRecords>((source, { detail, layout }, context) =>
    fixedReader(source, detail, layout, context),
  ),
};
