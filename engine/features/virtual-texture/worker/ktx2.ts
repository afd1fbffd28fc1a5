/** The largest level of a KTX2 image, through Binomial's Basis Universal transcoder. */
import script from 'three/examples/jsm/libs/basis/basis_transcoder.js?raw';
import wasm from 'three/examples/jsm/libs/basis/basis_transcoder.wasm?url&inline';
import { bytesOfBase64 } from '../../../base/base64.ts';
import { viewOf } from '../../../io/byte-source.ts';
import { inMemory } from './texels.ts';
import type { Texels } from './texels.ts';

interface Ktx2File {
  isValid(): boolean;
  startTranscoding(): boolean;
  transcodeImage(into: Uint8Array, ...levelLayerFaceFormatAndChannels: number[]): boolean;
  close(): void;
  delete(): void;
}

type Transcoder = { initializeBasis(): void; KTX2File: new (bytes: Uint8Array) => Ktx2File };

const RGBA32 = 13;
const HEADER_BYTES = 80;
/** The transcoder holds the whole image in its memory, which ends at 2 GB. */
const MAX_TEXELS = 16384 ** 2;

/** A new one for each image, because its memory never shrinks. */
async function startTranscoder(): Promise<Transcoder> {
  // The script is no module, so it is given an export.
  const module = new Blob([script, '\nexport default BASIS;'], { type: 'text/javascript' });
  const url = URL.createObjectURL(module);
  try {
    const { default: create } = (await import(/* @vite-ignore */ url)) as {
      default(options: object): Promise<Transcoder>;
    };
    const transcoder = await create({ wasmBinary: bytesOfBase64(wasm.split(',')[1]) });
    transcoder.initializeBasis();
    return transcoder;
  } finally {
    URL.revokeObjectURL(url);
  }
}

export async function decodeKtx2(bytes: Uint8Array): Promise<Texels> {
  const damaged = new Error('its KTX2 data is damaged or cut short');
  if (bytes.length < HEADER_BYTES) throw damaged;
  const [format, width, height] = [12, 20, 24].map((at) => viewOf(bytes).getUint32(at, true));
  if (format !== 0)
    throw new Error(`its KTX2 format is number ${format}, and only ETC1S and UASTC are read`);
  if (width * height > MAX_TEXELS)
    throw new Error(`it has ${width} by ${height} texels, and 16384 by 16384 is the most for KTX2`);
  const file = new (await startTranscoder()).KTX2File(bytes);
  try {
    if (!file.isValid() || !file.startTranscoding()) throw damaged;
    const texels = new Uint8Array(4 * width * height);
    if (!file.transcodeImage(texels, 0, 0, 0, RGBA32, 0, -1, -1)) throw damaged;
    return inMemory(new Uint32Array(texels.buffer), width);
  } finally {
    file.close();
    file.delete();
  }
}
