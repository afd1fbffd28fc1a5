/** Carries the photographs of an export's sources into an E57 file. */
import { projectorOf } from '../../../crs/reprojection.ts';
import { physicalOffset } from '../../../formats/e57/spec/pages.ts';
import { blobHeader } from '../../../formats/e57/writer/e57-headers.ts';
import type { E57Encoding } from '../../../formats/e57/writer/e57-writer.ts';
import type { WrittenBlob, WrittenImage } from '../../../formats/e57/writer/e57-xml.ts';
import { mappedPose, NO_POSE, rigidPose } from '../../../formats/poses.ts';
import type { Pose } from '../../../formats/schema.ts';
import { transformPositions } from '../../../base/matrices.ts';
import { startsWith } from '../../../io/byte-source.ts';
import type { PhotographRef } from '../../../reading/photograph-refs.ts';
import type { ExportInput, ExportSource } from '../input-contract.ts';
import type { FileJob } from './file-job.ts';

/** A map projection stretches the plan against the heights by up to about this much. */
const MOST_DISTORTION = 0.002;

/** Takes a pose through every step that the source's points go through. */
async function poseMapperOf(
  { placement = {}, conversion }: ExportSource,
  heightScale: number | undefined,
): Promise<(pose: Pose) => Pose> {
  const { reprojection, transform } = heightScale === undefined ? {} : placement;
  const [first, last] = await Promise.all(
    [reprojection, conversion?.reprojection].map((own) => own && projectorOf(own)),
  );
  if (heightScale === undefined && !last) return (pose) => pose;
  return (pose) =>
    mappedPose(pose, (positions) => {
      first?.forward(positions);
      if (transform) transformPositions(transform, positions);
      for (let at = 2; at < positions.length; at += 3) positions[at] *= heightScale ?? 1;
      last?.forward(positions);
    });
}

/** Poses are in the file's coordinates, and stations are numbered as the encoding has them. */
export async function planImages(
  { sources, heightScale }: ExportInput,
  { firstStations }: E57Encoding,
  warn: (warning: string) => void,
): Promise<PhotographRef[]> {
  const planned: PhotographRef[] = [];
  for (const [index, source] of sources.entries()) {
    const { photographs = [], schema } = source;
    if (schema.imageCount && photographs.length === 0) warn('the images of the scans are left out');
    const map = await poseMapperOf(source, heightScale);
    for (const own of photographs) {
      const pose = rigidPose(map(own.pose), MOST_DISTORTION);
      if (!pose) warn('the new coordinates distort the cameras, so the images lose their poses');
      planned.push({
        ...own,
        pose: pose ?? NO_POSE,
        camera: pose ? own.camera : { ...own.camera, projection: 'none' },
        station: own.station === undefined ? undefined : firstStations[index] + own.station,
      });
    }
  }
  return planned;
}

/** Appends a section for each file, from the logical offset `start`. Returns where they end. */
export async function appendImages(
  job: FileJob,
  photographs: readonly PhotographRef[],
  start: number,
  { add, warn }: { add(bytes: Uint8Array): Promise<void>; warn(warning: string): void },
): Promise<{ images: WrittenImage[]; end: number }> {
  const images: WrittenImage[] = [];
  let end = start;
  async function append(bytes: Uint8Array): Promise<WrittenBlob> {
    const { header, sectionBytes } = blobHeader(bytes.length);
    const section = new Uint8Array(sectionBytes);
    section.set(header);
    section.set(bytes, header.length);
    const blob = { physicalOffset: physicalOffset(end), byteLength: bytes.length };
    end += sectionBytes;
    await add(section);
    return blob;
  }
  for (const photograph of photographs) {
    const read = await job.pool.run('image.read', { photograph }, job.taskOptions());
    if (read.fault !== undefined) {
      warn(read.fault);
      continue;
    }
    const isPng = startsWith(read.image, '\x89PNG');
    const image = await append(read.image);
    images.push({ ...photograph, isPng, image, mask: read.mask && (await append(read.mask)) });
  }
  return { images, end };
}
