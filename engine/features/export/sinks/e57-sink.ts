/**
 * E57. A station's section begins with its length, and its fields are as wide as their values need,
 * so the points wait in temporary files, sorted by station, until all have been seen.
 */
import { bytesOfFragments } from '../../../building/fragments.ts';
import { nameOfCrs } from '../../../crs/describe-crs.ts';
import { identifyCrs } from '../../../crs/identify-crs.ts';
import { isGeographic, metresPerHeight } from '../../../crs/units.ts';
import { wktOfCrs } from '../../../crs/write-wkt.ts';
import { CONTENT_BYTES, PAGE_BYTES, physicalOffset } from '../../../formats/e57/spec/pages.ts';
import {
  fieldsOfStation,
  packetBytes,
  recordsPerPacket,
} from '../../../formats/e57/writer/e57-fields.ts';
import type { Range } from '../../../formats/e57/writer/e57-fields.ts';
import { fileHeader, sectionHeader } from '../../../formats/e57/writer/e57-headers.ts';
import { planE57Encoding, rowShapeOf } from '../../../formats/e57/writer/e57-writer.ts';
import type { E57Encoding } from '../../../formats/e57/writer/e57-writer.ts';
import { e57Xml } from '../../../formats/e57/writer/e57-xml.ts';
import type { StationSection } from '../../../formats/e57/writer/e57-xml.ts';
import { warnOfUnstatedMeanings } from '../../../formats/writing/plain-table.ts';
import type { Content } from '../../../formats/writing/writer.ts';
import type { PhotographRef } from '../../../reading/photograph-refs.ts';
import { cutIntoRuns } from '../model/cut-into-runs.ts';
import { bytesOfGroup, partOfSpill } from '../model/spilled-bytes.ts';
import type { SpooledStations } from '../worker/e57-tasks.ts';
import { BATCH_BYTES, Batcher } from './batcher.ts';
import { appendImages, planImages } from './e57-images.ts';
import type { FileJob } from './file-job.ts';
import type { SinkPlanner } from './sink.ts';

async function wktOf({ crs: stated, warn }: Content): Promise<string | undefined> {
  if (!stated) return undefined;
  const crs = await identifyCrs(stated);
  const wkt = await wktOfCrs(crs);
  if (!wkt) warn(`the coordinate system ${nameOfCrs(crs)} is unknown, and is left out`);
  if (isGeographic(crs) || (crs.metresPerUnit ?? 1) !== 1 || metresPerHeight(crs) !== 1) {
    warn(
      `many programs take E57 to be in metres, and these points are in the units of ${nameOfCrs(crs)}`,
    );
  }
  return wkt;
}

function warnOfOmissions(content: Content): void {
  const { schemas, warn } = content;
  warnOfUnstatedMeanings(content, 'E57');
  if (schemas.some(({ poses }) => poses?.length === 0)) {
    warn("the stations' poses do not hold in the new coordinates, and are left out");
  }
  if (schemas.some(({ las }) => las?.otherRecords))
    warn('E57 cannot hold the records of a LAS header');
}

function rangesOf(spooled: readonly SpooledStations[], station: number): Range[] {
  return spooled
    .map(({ ranges }) => ranges.get(station))
    .filter((own) => own !== undefined)
    .reduce((a, b) =>
      a.map(([min, max], at) => [Math.min(min, b[at][0]), Math.max(max, b[at][1])]),
    );
}

interface E57Plan extends Pick<Content, 'warn'> {
  readonly encoding: E57Encoding;
  readonly wkt?: string;
  readonly photographs: readonly PhotographRef[];
}

/** Writes all that follows the first page, and returns the header that belongs in that. */
async function appendContent(
  job: FileJob,
  spooled: readonly SpooledStations[],
  { encoding, wkt, photographs, warn }: E57Plan,
  onProgress: (fraction: number) => void,
): Promise<Uint8Array> {
  const { stride } = rowShapeOf(encoding).layout;
  const [packing, paging] = [job.newQueue(), job.newQueue()];
  const content = new Batcher(CONTENT_BYTES, (pieces) =>
    paging.add(job.pool.run('e57.paginate', { pieces }, job.taskOptions(pieces)), (pages) =>
      job.append(pages),
    ),
  );
  const total = bytesOfFragments(spooled.map(({ bytes }) => bytes));
  const sections: StationSection[] = [];
  let [start, done] = [CONTENT_BYTES, 0];
  for (const [index, station] of encoding.stations.entries()) {
    const rows = bytesOfGroup(spooled, index);
    if (rows.length === 0) continue;
    const records = bytesOfFragments(rows) / stride;
    const fields = fieldsOfStation(encoding, station, rangesOf(spooled, index));
    const header = sectionHeader(start, packetBytes(fields, records));
    sections.push({ ...station, index, fields, records, physicalOffset: physicalOffset(start) });
    start += header.length + packetBytes(fields, records);
    await packing.add(Promise.resolve(header), (bytes) => content.add(bytes));
    const packetRows = recordsPerPacket(fields) * stride;
    for (const fragments of cutIntoRuns(
      rows,
      Math.ceil(BATCH_BYTES / packetRows) * packetRows,
      partOfSpill,
    )) {
      const task = job.pool.run('e57.pack', { fragments, stride, fields }, job.taskOptions());
      await packing.add(task, (packets) => {
        onProgress((done += bytesOfFragments(fragments)) / total);
        return content.add(packets);
      });
    }
  }
  await packing.done();
  const written = new Set(sections.map(({ index }) => index));
  const wanted = photographs.filter(({ station }) => station === undefined || written.has(station));
  if (wanted.length < photographs.length)
    warn('the images of a station are left out of a file that has none of its points');
  const add = (bytes: Uint8Array): Promise<void> => content.add(bytes);
  const { images, end } = await appendImages(job, wanted, start, { add, warn });
  const xml = e57Xml(sections, images, wkt);
  const xmlBytes = xml.length;
  await content.add(xml);
  await content.flush();
  await paging.done();
  return fileHeader(job.byteLength, end, xmlBytes);
}

export const planE57: SinkPlanner = async (content, input) => {
  const encoding = await planE57Encoding(content);
  const wkt = await wktOf(content);
  const { warn } = content;
  const plan = { encoding, wkt, warn, photographs: await planImages(input, encoding, warn) };
  warnOfOmissions(content);
  return {
    encoding,
    finishShare: 0.4,
    async open(job) {
      const [queue, folder] = [job.newQueue(), job.spillFolder('rows')];
      const spooled: SpooledStations[] = [];
      let batches = 0;
      const batcher = new Batcher(rowShapeOf(encoding).layout.stride, (pieces) => {
        const request = { pieces, encoding, spill: { folder, name: `${batches++}` } };
        const options = { ...job.taskOptions(pieces), shared: ['encoding'] as const };
        return queue.add(job.pool.run('e57.spool', request, options), (own) => spooled.push(own));
      });
      return {
        add: (bytes) => batcher.add(bytes),
        async finish(_tally, onProgress) {
          await batcher.flush();
          await queue.done();
          // The header has the first page to itself, so that its checksum depends on nothing else.
          await job.append(new Uint8Array(PAGE_BYTES));
          const pieces = [await appendContent(job, spooled, plan, onProgress)];
          await job.rewriteHeader(
            await job.pool.run('e57.paginate', { pieces }, job.taskOptions()),
          );
        },
      };
    },
  };
};
