/** Checks a glTF or GLB file, takes out what cannot be read of it, and has glTF Transform read it. */
import { GLB_BUFFER, Logger, WebIO } from '@gltf-transform/core';
import type { Document, GLTF } from '@gltf-transform/core';
import * as extensions from '@gltf-transform/extensions';
import { bytesOfBase64 } from '../../base/base64.ts';
import { isRecord } from '../../base/is-record.ts';
import { parsedJson } from '../../base/parsed-json.ts';
import { ScanError } from '../../base/scan-error.ts';
import { startsWith, viewOf } from '../../io/byte-source.ts';
import { bytesOfBlob } from '../../io/file-set.ts';
import { GLB_JSON_OFFSET, pathOfReference } from '../../io/model-references.ts';
import { decoded } from '../../io/url-names.ts';
import { quoted } from '../text/lines.ts';
import { missingNote } from './mesh-input.ts';
import type { MeshInput } from './mesh-input.ts';

type Bytes = Uint8Array<ArrayBuffer>;

const DRACO = 'KHR_draco_mesh_compression';
const MESHOPT = 'EXT_meshopt_compression';
const EXTENSIONS = [
  extensions.KHRDracoMeshCompression,
  extensions.EXTMeshoptCompression,
  extensions.KHRMeshQuantization,
  extensions.EXTMeshGPUInstancing,
  extensions.KHRTextureTransform,
  extensions.KHRTextureBasisu,
  extensions.EXTTextureWebP,
  extensions.EXTTextureAVIF,
  extensions.KHRMaterialsPBRSpecularGlossiness,
];
/** These change no position, or are read here. */
const HARMLESS = /^(KHR_(materials|lights|techniques)_|CESIUM_RTC$)/;
const COMPONENT_BYTES: Record<number, number> = { 5120: 1, 5121: 1, 5122: 2, 5123: 2 };
const COMPONENTS: Record<string, number> = { SCALAR: 1, VEC2: 2, VEC3: 3, VEC4: 4 };

function split(bytes: Bytes): { text: Bytes; binary?: Bytes } {
  if (!startsWith(bytes, 'glTF')) return { text: bytes };
  if (bytes.length < GLB_JSON_OFFSET) throw new Error('it ends within its header');
  const view = viewOf(bytes);
  if (view.getUint32(4, true) !== 2) throw new RangeError('only version 2 of glTF can be read');
  const end = GLB_JSON_OFFSET + view.getUint32(12, true);
  if (end > bytes.length) throw new Error('it ends early, within its description');
  return { text: bytes.subarray(GLB_JSON_OFFSET, end), binary: bytes.subarray(end + 8) };
}

/** Removes the primitives and images whose bytes are not all there. Returns how many primitives. */
function dropIncomplete(json: GLTF.IGLTF, buffers: (Bytes | undefined)[]): number {
  const { bufferViews = [], accessors = [], meshes = [] } = json;
  const whole = bufferViews.map((view) => {
    const packed = view.extensions?.[MESHOPT] as GLTF.IBufferView | undefined;
    const { buffer, byteOffset = 0, byteLength } = packed ?? view;
    return byteOffset + byteLength <= (buffers[buffer]?.length ?? -1);
  });
  const readable = accessors.map(({ bufferView, byteOffset = 0, count, sparse, ...own }) => {
    if (sparse && !(whole[sparse.indices.bufferView] && whole[sparse.values.bufferView]))
      return false;
    if (bufferView === undefined) return true;
    const size = (COMPONENT_BYTES[own.componentType] ?? 4) * (COMPONENTS[own.type] ?? 4);
    const { byteStride = size, byteLength = 0 } = bufferViews[bufferView] ?? {};
    return whole[bufferView] && byteOffset + byteStride * (count - 1) + size <= byteLength;
  });
  let dropped = 0;
  for (const mesh of meshes) {
    const kept = mesh.primitives.filter(({ attributes, indices, extensions: own }) => {
      const draco = own?.[DRACO] as { bufferView: number } | undefined;
      for (const name in attributes) if (!readable[attributes[name]]) delete attributes[name];
      const hasIndices = indices === undefined || readable[indices];
      return 'POSITION' in attributes && hasIndices && (!draco || whole[draco.bufferView]);
    });
    dropped += mesh.primitives.length - kept.length;
    mesh.primitives = kept;
  }
  accessors.forEach(({ type, componentType }, at) => {
    if (!readable[at]) accessors[at] = { type, componentType, count: 0 };
  });
  bufferViews.forEach((_, at) => {
    if (!whole[at]) bufferViews[at] = { buffer: buffers.length, byteLength: 0 };
  });
  return dropped;
}

async function decoders(used: readonly string[]): Promise<Record<string, unknown>> {
  const found: Record<string, unknown> = {};
  if (used.includes(DRACO))
    found['draco3d.decoder'] = await (await import('./draco.ts')).dracoDecoder();
  if (used.includes(MESHOPT)) {
    const { MeshoptDecoder } = await import('meshoptimizer/decoder');
    await MeshoptDecoder.ready;
    found['meshopt.decoder'] = MeshoptDecoder;
  }
  return found;
}

export interface GltfFile {
  readonly document: Document;
  readonly json: GLTF.IGLTF;
  /** For each texture of the document: the path of its file, or else its name and its bytes. */
  readonly images: readonly { name: string; embedded?: () => Blob }[];
}

const bytesOfDataUri = (uri: string): Bytes => bytesOfBase64(uri.slice(uri.indexOf(',') + 1));

export async function readDocument(
  { files, bytes }: MeshInput,
  warnings: string[],
): Promise<GltfFile> {
  const { text, binary } = split(bytes);
  const parsed = parsedJson(new TextDecoder().decode(text));
  if (!isRecord(parsed)) throw new Error('this is not glTF: its description is not complete JSON');
  const json = parsed as unknown as GLTF.IGLTF;
  if (!/^2\./.test(json.asset?.version)) throw new RangeError('only version 2 of glTF can be read');
  json.asset.version = '2.0';
  const required = (json.extensionsRequired ?? []).filter((name) => !HARMLESS.test(name));
  const unknown = required.find((name) => !EXTENSIONS.some((own) => own.EXTENSION_NAME === name));
  if (unknown) throw new RangeError(`it needs the extension ${quoted(unknown)}`);

  const notes: string[] = [];
  const buffers: (Bytes | undefined)[] = [];
  for (const [index, { uri, byteLength, extensions: own }] of (json.buffers ?? []).entries()) {
    const isFile = uri !== undefined && !uri.startsWith('data:');
    const path = isFile ? pathOfReference('', decoded(uri)) : '';
    const file = files.others.get(path);
    const embedded = uri ? !isFile && bytesOfDataUri(uri) : index === 0 && binary;
    const content = file ? await bytesOfBlob(file) : embedded || undefined;
    buffers.push(content);
    if (isFile && !file && !own?.[MESHOPT]) notes.push(missingNote(files, 'buffer', path));
    if (content && content.length < byteLength && !own?.[MESHOPT])
      notes.push(`${isFile ? `its buffer ${quoted(path)}` : 'it'} ends early`);
  }
  const dropped = dropIncomplete(json, buffers);
  if (dropped > 0 && json.meshes!.every(({ primitives }) => primitives.length === 0))
    throw new ScanError(files.name, notes[0] ?? 'its triangles lie outside its buffers', 'damaged');
  warnings.push(...notes, ...(dropped > 0 ? [`${dropped} of its parts cannot be read`] : []));

  // Images stay encoded where they are, so that gigabytes of them are never copied.
  const images = (json.images ?? []).map(({ uri, name, bufferView = -1, mimeType }, index) => {
    if (uri && !uri.startsWith('data:')) return { name: pathOfReference('', decoded(uri)) };
    const { buffer = -1, byteOffset = 0, byteLength = 0 } = json.bufferViews?.[bufferView] ?? {};
    const content = uri
      ? bytesOfDataUri(uri)
      : buffers[buffer]?.subarray(byteOffset).subarray(0, byteLength);
    const inOwnFile = content?.buffer === bytes.buffer;
    const embedded = (): Blob =>
      inOwnFile
        ? files.file.slice(content.byteOffset, content.byteOffset + byteLength, mimeType)
        : new Blob(content && [content], { type: mimeType });
    return { name: String(name || `image ${index + 1}`), embedded };
  });
  const resources: Record<string, Bytes> = { [GLB_BUFFER]: new Uint8Array() };
  buffers.forEach((content = new Uint8Array(), index) => (resources[index] = content));
  const description = {
    ...json,
    extensionsRequired: required,
    buffers: [
      ...(json.buffers ?? []).map((own, at) => ({ ...own, uri: `${at}` })),
      { byteLength: 0 },
    ],
    images: images.map(() => ({ uri: GLB_BUFFER, mimeType: 'image/png' })),
    animations: [],
  };
  const io = new WebIO()
    .setLogger(new Logger(Logger.Verbosity.SILENT))
    .registerExtensions(EXTENSIONS)
    .registerDependencies(await decoders(json.extensionsUsed ?? []));
  return { document: await io.readJSON({ json: description, resources }), json, images };
}
