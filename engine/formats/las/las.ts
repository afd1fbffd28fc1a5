/** LAS, whose records are already rows. The decoder for LAZ is loaded when a file needs it. */
import type { ByteSource } from '../../io/byte-source.ts';
import type { LazDetail } from '../laz/laz.ts';
import { joinRecords } from '../records.ts';
import { RANGE_BYTES, sampleRuns } from '../scan-format.ts';
import type { ScanFormat } from '../scan-format.ts';
import { readLasHeader } from './header.ts';
import type { LasHeader } from './header.ts';
import { lasShape } from './las-shape.ts';
import { countLasPoints } from './point-count.ts';

interface PlainDetail {
  readonly pointsStart: number;
  readonly points: number;
  readonly rangePoints: number;
}

const loadLaz = (): Promise<typeof import('../laz/laz.ts')> => import('../laz/laz.ts');

async function planPlain(
  source: ByteSource,
  header: LasHeader,
  signal: AbortSignal,
): Promise<{ detail: PlainDetail; rangeCount: number; warnings: string[] }> {
  const { points, warnings } = await countLasPoints(source, header, signal);
  const rangePoints = Math.ceil(RANGE_BYTES / header.stride);
  const detail = { pointsStart: header.pointsStart, points, rangePoints };
  return { detail, rangeCount: Math.ceil(points / rangePoints), warnings };
}

export const las: ScanFormat<PlainDetail | LazDetail> = {
  async plan(source, _options, { signal }) {
    const header = await readLasHeader(source, signal);
    const shape = lasShape(header, source.name);
    const planPoints = header.compressed ? (await loadLaz()).planLaz : planPlain;
    const { detail, rangeCount, warnings } = await planPoints(source, header, signal);
    const { claimedPoints } = header;
    if (detail.points > claimedPoints) {
      warnings.push(
        `the file was not finalised: its header claims ${claimedPoints} points, but it has ${detail.points}`,
      );
    }
    return {
      ...shape,
      format: 'las',
      source: source.ref,
      rangeCount,
      estimatedPoints: detail.points,
      claimedPoints,
      warnings,
      detail,
    };
  },

  async read(source, { detail, layout: { stride } }, range, context) {
    if ('codec' in detail) return (await loadLaz()).readLaz(source, detail, range, context);
    const { signal, scratch } = context;
    const first = range * detail.rangePoints;
    const byteLength = Math.min(detail.rangePoints, detail.points - first) * stride;
    const into = scratch.take(Uint8Array, byteLength);
    return source.read(detail.pointsStart + first * stride, byteLength, { signal, into });
  },

  async sample(source, { detail, layout: { stride } }, request, context) {
    if ('codec' in detail) return (await loadLaz()).sampleLaz(source, detail, request, context);
    const { signal } = context;
    const reads = sampleRuns(detail.points, request).map(({ start, length }) =>
      source.read(detail.pointsStart + start * stride, length * stride, { signal }),
    );
    return joinRecords(await Promise.all(reads));
  },
};
