/** The photographs of a file: their descriptions in the XML, and their bytes. */
import { NO_POSE } from '../poses.ts';
import {
  CAMERA_NUMBERS,
  DISTORTION_NUMBERS,
  MAX_IMAGE_BYTES,
  PHOTOGRAPH_NOTES,
  PROJECTIONS,
} from '../photographs.ts';
import type { ImageFile, PhotographCamera, PhotographInfo, Projection } from '../photographs.ts';
import { numberOf } from './fields.ts';
import { logicalSize } from './pages.ts';
import type { PageReader } from './pages.ts';
import { logicalOffset } from './spec/pages.ts';
import { poseOf } from './stations.ts';
import { child } from './xml.ts';
import type { XmlElement } from './xml.ts';

const BLOB_HEADER_BYTES = 16;
const PIECE_BYTES = 4 << 20;
const MAX_NOTE_LENGTH = 2000;

class ImageFault extends Error {}

function refuse(reason: string): never {
  throw new ImageFault(reason);
}

function fileOf({ attributes }: XmlElement, fileBytes: number): ImageFile {
  const [offset, byteLength] = [attributes.fileOffset, attributes.length].map(Number);
  if (![offset, byteLength].every((own) => Number.isSafeInteger(own) && own > 0))
    refuse('does not say where its bytes are');
  if (byteLength > MAX_IMAGE_BYTES) refuse(`is larger than ${MAX_IMAGE_BYTES >> 20} MB`);
  const at = logicalOffset(offset);
  if (at + BLOB_HEADER_BYTES + byteLength > fileBytes) refuse('lies beyond the end of the file');
  return { at, byteLength };
}

function finiteOf(parent: XmlElement | undefined, name: string): number {
  const value = numberOf(child(parent, name), 0);
  return Number.isFinite(value) ? value : refuse(`has a ${name} that is not a number`);
}

/** A file may give the extension any prefix. */
function distortionOf(image: XmlElement): PhotographCamera['distortion'] {
  const group = image.children.find(({ name }) => name.endsWith(':distortion'));
  if (!group) return undefined;
  const prefix = group.name.split(':')[0];
  return Object.fromEntries(
    DISTORTION_NUMBERS.map((name) => [name, finiteOf(group, `${prefix}:CV_${name}`)]),
  );
}

function cameraOf(image: XmlElement, shown: XmlElement, projection: Projection): PhotographCamera {
  const distortion = projection === 'pinhole' && distortionOf(image);
  return {
    projection,
    width: finiteOf(shown, 'imageWidth'),
    height: finiteOf(shown, 'imageHeight'),
    ...Object.fromEntries(CAMERA_NUMBERS[projection].map((own) => [own, finiteOf(shown, own)])),
    ...(distortion && { distortion }),
  };
}

/** An image may have a picture to look at beside the one that has a projection. */
function photographsOfImage(
  image: XmlElement,
  about: Pick<PhotographInfo, 'name' | 'station'>,
  fileBytes: number,
): PhotographInfo[] {
  const notes = PHOTOGRAPH_NOTES.flatMap((name) => {
    const text = child(image, name)?.text.slice(0, MAX_NOTE_LENGTH);
    return text ? [[name, text]] : [];
  });
  const takenAt = numberOf(child(child(image, 'acquisitionDateTime'), 'dateTimeValue'), NaN);
  const shared = {
    ...about,
    pose: poseOf(child(image, 'pose'), refuse) ?? NO_POSE,
    ...(notes.length > 0 && { notes: Object.fromEntries(notes) }),
    ...(Number.isFinite(takenAt) && { takenAt }),
  };
  const found = PROJECTIONS.flatMap((projection): PhotographInfo[] => {
    const kind = projection === 'none' ? 'visualReference' : projection;
    const shown = child(image, `${kind}Representation`);
    const blob = child(shown, 'jpegImage') ?? child(shown, 'pngImage');
    if (!shown || !blob) return [];
    const mask = child(shown, 'imageMask');
    const files = { image: fileOf(blob, fileBytes), mask: mask && fileOf(mask, fileBytes) };
    return [{ ...shared, ...files, camera: cameraOf(image, shown, projection) }];
  });
  return found.length > 0 ? found : refuse('has no JPEG or PNG');
}

/** An image that is described wrongly is left out with a warning, and costs the file nothing else. */
export function readImages(
  pages: PageReader,
  root: XmlElement,
): { photographs: PhotographInfo[]; warnings: string[] } {
  const scans = child(root, 'data3D')?.children ?? [];
  const stations = new Map(scans.map((scan, index) => [child(scan, 'guid')?.text.trim(), index]));
  const photographs: PhotographInfo[] = [];
  const faults: string[] = [];
  // Images that share their bytes could make a small file fill the cache.
  let room = pages.source.size;
  for (const [index, image] of (child(root, 'images2D')?.children ?? []).entries()) {
    const name = child(image, 'name')?.text.trim().slice(0, 200) || `Photograph ${index + 1}`;
    const guid = child(image, 'associatedData3DGuid')?.text.trim();
    const station = guid ? stations.get(guid) : undefined;
    try {
      const own = photographsOfImage(image, { name, station }, logicalSize(pages.source));
      for (const { image, mask } of own) room -= image.byteLength + (mask?.byteLength ?? 0);
      if (room < 0) refuse('claims more bytes than the file has left');
      photographs.push(...own);
    } catch (error) {
      if (!(error instanceof ImageFault)) throw error;
      faults.push(`the photograph "${name}" ${error.message}, and is left out`);
    }
  }
  const more = faults.length > 3 ? [`${faults.length - 3} more photographs are left out`] : [];
  return { photographs, warnings: [...faults.slice(0, 3), ...more] };
}

export async function readBlob(
  pages: PageReader,
  { at, byteLength }: ImageFile,
): Promise<Uint8Array<ArrayBuffer>> {
  const [section] = await pages.read(at, BLOB_HEADER_BYTES, BLOB_HEADER_BYTES + byteLength);
  if (section !== 0) pages.refuse('there is no image where the file says it is', 'damaged');
  const bytes = new Uint8Array(byteLength);
  for (let done = 0; done < byteLength; done += PIECE_BYTES) {
    const length = Math.min(PIECE_BYTES, byteLength - done);
    bytes.set(await pages.read(at + BLOB_HEADER_BYTES + done, length), done);
  }
  return bytes;
}
