import wasm from 'draco3d/draco_decoder.wasm?url&inline';
import createDecoder from 'draco3d/draco_decoder_nodejs.js';
import { bytesOfBase64 } from '../../base/base64.ts';

export const dracoDecoder = (): Promise<unknown> =>
  createDecoder({ wasmBinary: bytesOfBase64(wasm.slice(wasm.indexOf(',') + 1)) });
