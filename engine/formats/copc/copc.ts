/** COPC: a LAZ file whose chunks are the nodes of an octree. */
import { viewOf } from '../../io/byte-source.ts';
import type { SourceRef } from '../../io/byte-source.ts';
import { openSource } from '../../io/open-source.ts';
import { readLasHeader } from '../las/header.ts';
import type { LasHeader } from '../las/header.ts';
import { decodeLazChunk } from '../las/in-memory.ts';
import { lasShape } from '../las/las-shape.ts';
import { pathOfKey } from '../octree/cells.ts';
import {
  checkNodeSize,
  damagedPage,
  MAX_NODE_BYTES,
  MAX_PAGE_BYTES,
  readCell,
} from '../octree/limits.ts';
import { octreeFormat } from '../octree/octree-format.ts';
import { tooDeep } from '../octree/octree-page.ts';
import { pointsOfRecords } from '../records.ts';
import type { RecordLayout } from '../records.ts';
import { COPC_HEAD_BYTES, ENTRY_BYTES, parseCopcInfo } from './copc-info.ts';

const IN_ANOTHER_PAGE = -1;

interface Detail {
  readonly source: SourceRef;
  readonly header: LasHeader;
  readonly layout: RecordLayout;
}

export const copc = octreeFormat<Detail>('copc', {
  async describe(source, signal) {
    const { name } = source;
    const header = await readLasHeader(source, signal);
    const { schema, layout } = lasShape(header, name);
    const head = await source.read(0, COPC_HEAD_BYTES, { signal });
    const { rootPage, gpsTime, ...geometry } = parseCopcInfo(head);
    // Some writers leave the range of times at zero.
    const hasTimes = gpsTime.every(Number.isFinite) && gpsTime[0] < gpsTime[1];
    // The bytes are copied, as cloning a view for a worker would clone its whole buffer.
    const records = header.records
      .filter(({ userId }) => userId === 'laszip encoded')
      .map((record) => ({ ...record, bytes: record.bytes.slice() }));
    return {
      name,
      schema,
      points: header.claimedPoints,
      ...geometry,
      statedBounds: header.statedBounds,
      rounding: schema.scale,
      rootPage: { path: '', ...rootPage },
      statedRanges: new Map([['gpsTime', hasTimes ? gpsTime : null]]),
      detail: { source: source.ref, header: { ...header, records }, layout },
    };
  },

  async readEntries({ name, detail }, page, signal) {
    if (page.byteLength % ENTRY_BYTES !== 0) throw damagedPage(name);
    const source = await openSource(detail.source, signal);
    const view = viewOf(await readCell(source, page, MAX_PAGE_BYTES, signal));
    return Array.from({ length: page.byteLength / ENTRY_BYTES }, (_, index) => {
      const word = (at: number): number => view.getInt32(index * ENTRY_BYTES + at, true);
      const path = pathOfKey([word(0), word(4), word(8), word(12)]);
      if (path === undefined) throw tooDeep(name);
      const byteOffset = Number(view.getBigUint64(index * ENTRY_BYTES + 16, true));
      const paged = word(28) === IN_ANOTHER_PAGE;
      return { path, byteOffset, byteLength: word(24), count: paged ? 0 : word(28), paged };
    });
  },

  async readPoints({ name, schema, detail: { source, header, layout } }, node, names, signal) {
    checkNodeSize(name, node.count, layout.stride);
    const chunk = await readCell(await openSource(source, signal), node, MAX_NODE_BYTES, signal);
    const rows = await decodeLazChunk(chunk, node.count, header, name);
    return pointsOfRecords(rows, { schema, layout }, names);
  },
});
