/**
 * A sheet as it is stored, without loss. In 32-bit words: the version, the image's width and height,
 * the number of tiles, each tile's end and checksum, and a checksum of all those. The tiles follow,
 * each as four planes of differences from the texel before, deflated.
 */
import { deflateSync, inflateSync } from 'fflate';
import { checksum, wordsOf } from '../../../base/checksum.ts';
import { SLOT_BYTES } from '../model/pyramid.ts';

const SHEET_VERSION = 1;
const FIXED_WORDS = 4;
/** More than the header of the largest sheet takes. */
const HEAD_BYTES = 4096;
const PLANE_BYTES = SLOT_BYTES / 4;

export interface Sheet {
  readonly width: number;
  readonly height: number;
  /** Rejects if the tile is damaged. `index` counts within the sheet. */
  tile(index: number): Promise<Uint32Array>;
}

const checksumOf = (texels: Uint32Array): number =>
  checksum(new Int32Array(texels.buffer), 0, texels.length);

function packTile(texels: Uint32Array): Uint8Array<ArrayBuffer> {
  const [bytes, planes] = [new Uint8Array(texels.buffer), new Uint8Array(SLOT_BYTES)];
  for (let channel = 0, to = 0; channel < 4; channel++) {
    for (let at = channel, before = 0; at < SLOT_BYTES; at += 4) {
      planes[to++] = bytes[at] - before;
      before = bytes[at];
    }
  }
  return deflateSync(planes, { level: 1, mem: 2 }) as Uint8Array<ArrayBuffer>;
}

function unpackTile(packed: Uint8Array): Uint32Array {
  const planes = inflateSync(packed, { out: new Uint8Array(SLOT_BYTES) });
  const bytes = new Uint8Array(SLOT_BYTES);
  for (let channel = 0; channel < 4; channel++) {
    for (let at = channel, from = channel * PLANE_BYTES, sum = 0; at < SLOT_BYTES; at += 4)
      bytes[at] = sum += planes[from++];
  }
  return new Uint32Array(bytes.buffer);
}

export function writeSheet(width: number, height: number, tiles: Iterable<Uint32Array>): Blob {
  const parts: Uint8Array<ArrayBuffer>[] = [];
  const index: number[] = [];
  let end = 0;
  for (const texels of tiles) {
    const packed = packTile(texels);
    parts.push(packed);
    index.push((end += packed.length), checksumOf(texels));
  }
  const head = Int32Array.of(SHEET_VERSION, width, height, parts.length, ...index, 0);
  head[head.length - 1] = checksum(head, 0, head.length - 1);
  return new Blob([head, ...parts]);
}

/** Rejects if the sheet is damaged or of another version. */
export async function readSheet(blob: Blob): Promise<Sheet> {
  const bytesOf = async (start: number, end: number): Promise<Uint8Array> =>
    new Uint8Array(await blob.slice(start, end).arrayBuffer());
  const damaged = (): Error => new Error('its stored tiles are damaged');
  const head = wordsOf(await bytesOf(0, HEAD_BYTES));
  const [version, width, height, count] = head;
  const words = FIXED_WORDS + 2 * count;
  const isSound = words < head.length && head[words] === checksum(head, 0, words);
  if (version !== SHEET_VERSION || !isSound) throw damaged();
  const first = 4 * (words + 1);
  return {
    width,
    height,
    async tile(index) {
      const at = FIXED_WORDS + 2 * index;
      const start = index === 0 ? 0 : head[at - 2];
      const texels = unpackTile(await bytesOf(first + start, first + head[at]));
      if (checksumOf(texels) !== head[at + 1]) throw damaged();
      return texels;
    },
  };
}
