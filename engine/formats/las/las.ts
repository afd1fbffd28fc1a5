/** Uncompressed LAS. Its records are already rows, so reading is all there is to do. */
import { ScanError } from '../../io/scan-error.ts';
import { joinRecords } from '../records.ts';
import { RANGE_BYTES, sampleRuns } from '../scan-format.ts';
import type { ScanFormat } from '../scan-format.ts';
import { readLasHeader } from './header.ts';
import { lasShape } from './las-shape.ts';

interface Detail {
  readonly pointsStart: number;
  readonly points: number;
  readonly rangePoints: number;
}

export const las: ScanFormat<Detail> = {
  async plan(source, _options, { signal }) {
    const header = await readLasHeader(source, signal);
    if (header.compressed) throw new ScanError(source.name, 'LAZ cannot be read', 'unsupported');
    const { pointsStart, pointsEnd, claimedPoints, stride } = header;
    const shape = lasShape(header, source.name);
    const present = Math.max(0, Math.floor((pointsEnd - pointsStart) / stride));
    const points = Math.min(claimedPoints, present);
    const rangePoints = Math.ceil(RANGE_BYTES / stride);
    return {
      ...shape,
      format: 'las',
      source: source.ref,
      rangeCount: Math.ceil(points / rangePoints),
      estimatedPoints: points,
      claimedPoints,
      warnings: [],
      detail: { pointsStart, points, rangePoints },
    };
  },

  read(source, { detail, layout: { stride } }, range, { signal, scratch }) {
    const first = range * detail.rangePoints;
    const byteLength = Math.min(detail.rangePoints, detail.points - first) * stride;
    const into = scratch.take(Uint8Array, byteLength);
    return source.read(detail.pointsStart + first * stride, byteLength, { signal, into });
  },

  async sample(source, { detail, layout: { stride } }, request, { signal }) {
    const reads = sampleRuns(detail.points, request).map(({ start, length }) =>
      source.read(detail.pointsStart + start * stride, length * stride, { signal }),
    );
    return joinRecords(await Promise.all(reads));
  },
};
