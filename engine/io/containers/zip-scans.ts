/** Tells the scans in a ZIP archive from the notes, pictures and indexes that come with them. */
import { ScanError } from '../../base/scan-error.ts';
import type { ByteSource, Contents, PackedRef } from '../byte-source.ts';
import { isHiddenPath } from '../dropped-files.ts';
import { METADATA_HEAD_BYTES, metadataFileOf } from '../metadata-files.ts';
import { isMeshName } from '../model-references.ts';
import {
  checkUnpackable,
  expandsTooFar,
  maxUnpackedBytesOf,
  piecesOfPacked,
} from './packed-bytes.ts';
import { containerKindOf } from './signatures.ts';
import { readZipDirectory } from './zip-directory.ts';

/** These are opened whatever they hold, so that a damaged scan is refused and not passed over. */
const SCAN_NAME = /\.(la[sz]|e57|ply|pcd|pt[sx]|xyz\w*|still|bin|gz|zip)$/i;
const OTHER_NAME =
  /\.(prj|qpj|wkt|xml|gml|html?|pdf|rtf|docx?|xlsx?|od[st]|md|log|ini|jpe?g|png|gif|bmp|tiff?|[tjp][fg]w|sh[px]|dbf|cpg|sb[nx]|qix|gpkg|km[lz]|geojson|dxf|dwg|mtl|ktx2|webp|las?x|md5|sha\d*|css|svg)$/i;
const NOTE_NAME = /(^|[/_ -])(read_?me|lies_?mich|lisez_?moi|licen[cs]e|lizenz|copyright)[^/]*$/i;
const METADATA_NAME = /\.(json|js)$/i;
const LIST_NAME = /\.vpc$/i;
const SCAN_START = /^(LASF|ASTM-E57|STILLPNT|ply[ \t]*[\r\n]|# ?\.PCD)/;
const NUMBER = /^[-+]?(\d[\d.,]*|\.\d+)(e[-+]?\d+)?$/i;
const MAX_NAMES_TOLD = 3;

/** Whether most lines have three numbers or more, as the rows of a scan do and prose does not. */
function isTable(head: Uint8Array): boolean {
  // UTF-16 puts a zero beside each ASCII byte.
  const text = new TextDecoder().decode(head.filter((byte) => byte > 0));
  const lines = text.split(/[\r\n]+/).filter((line) => !/^\s*(#|\/\/|$)/.test(line));
  const isRow = (line: string): boolean =>
    line.split(/[\s,;|"]+/).filter((cell) => NUMBER.test(cell)).length >= 3;
  const rows = lines.filter(isRow).length;
  return rows >= 2 && 2 * rows > lines.length;
}

function listed(paths: readonly string[]): string {
  const more = paths.length - MAX_NAMES_TOLD;
  return paths.slice(0, MAX_NAMES_TOLD).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

/** Resolves with something truthy if a registered format reads the file. */
export type CustomScanTest = (ref: PackedRef, head: Uint8Array) => Promise<unknown>;

export async function scansOfZip(
  zip: ByteSource,
  signal?: AbortSignal,
  isCustomScan?: CustomScanTest,
): Promise<Contents> {
  const entries = await readZipDirectory(zip, signal);
  const maxBytes = maxUnpackedBytesOf(zip);
  // All of them together, since many entries can point at the same packed bytes.
  const totalBytes = [...entries.values()].reduce((sum, { size }) => sum + size, 0);
  if (totalBytes > maxBytes) throw expandsTooFar(zip.name);

  const refOf = (path: string): PackedRef => {
    const name = `${zip.name}/${path}`;
    return { kind: 'packed', name, container: zip.ref, path, entries, maxBytes };
  };
  async function headOf(path: string): Promise<Uint8Array> {
    const options = { pieceBytes: METADATA_HEAD_BYTES, signal };
    for await (const piece of piecesOfPacked(refOf(path), zip, options)) return piece;
    return new Uint8Array();
  }

  const visible = [...entries.keys()].filter((path) => !isHiddenPath(path));
  const left = new Set(visible);
  const scans: PackedRef[] = [];
  const depthOf = (path: string): number => path.split('/').length;
  const metadataPaths = visible.filter((path) => METADATA_NAME.test(path));
  for (const path of metadataPaths.sort((a, b) => depthOf(a) - depthOf(b))) {
    const metadata = left.delete(path) && metadataFileOf(await headOf(path));
    if (!metadata) continue;
    const folder = path.slice(0, path.lastIndexOf('/') + 1);
    const parts = [...left].filter(
      (own) => own.startsWith(folder) && metadata.owns(own.slice(folder.length)),
    );
    for (const part of parts) left.delete(part);
    // The nodes of the other hierarchies are files of their own, which are unpacked one by one.
    const readByRanges = metadata.format === 'potree2' || metadata.format === 'survey';
    scans.push({ ...refOf(path), hierarchy: { partsToUnpack: readByRanges ? parts : [] } });
  }

  const hasGltf = visible.some((path) => /\.gltf$/i.test(path));
  const passedOver: string[] = [];
  for (const path of left) {
    if (OTHER_NAME.test(path) || LIST_NAME.test(path)) continue;
    if (hasGltf && /\.bin$/i.test(path)) continue;
    if (!SCAN_NAME.test(path)) {
      const head = await headOf(path);
      const start = new TextDecoder().decode(head.subarray(0, 16));
      const isKnown =
        !isMeshName(path) && (SCAN_START.test(start) || containerKindOf(head) || isTable(head));
      if (!isKnown && !(await isCustomScan?.(refOf(path), head))) {
        if (!NOTE_NAME.test(path) && head.length > 0) passedOver.push(path);
        continue;
      }
    }
    scans.push(refOf(path));
  }
  // A list beside its tiles would name each of them a second time.
  if (scans.length === 0) scans.push(...visible.filter((path) => LIST_NAME.test(path)).map(refOf));
  if (scans.length === 0) {
    const held = visible.length > 0 ? `only ${listed(visible)}` : 'no file at all';
    throw new ScanError(zip.name, `the ZIP archive holds no scan, but ${held}`, 'empty');
  }
  for (const { name, path } of scans) checkUnpackable(name, entries.get(path)!);
  return {
    scans: scans.map((scan) => ({ ...scan, alone: scans.length === 1 })),
    warnings: passedOver.length > 0 ? [`passed over, as not a scan: ${listed(passedOver)}`] : [],
  };
}
