/** A virtual point cloud (`.vpc`) of QGIS: a STAC item collection with one item for each tile. */
import { parsedJson } from '../../base/parsed-json.ts';
import { ScanError } from '../../base/scan-error.ts';
import type { ByteSource, Contents, SourceRef } from '../byte-source.ts';
import { tooLarge } from '../http-download.ts';
import { memberOf } from '../siblings.ts';
import { decoded, nameOfUrl } from '../url-names.ts';

const MAX_LIST_BYTES = 256 << 20;

interface Asset {
  readonly href?: unknown;
  readonly roles?: unknown;
}

function hrefOf(item: { assets?: Record<string, Asset | null> } | null): unknown {
  const assets = Object.values(item?.assets ?? {});
  const isData = (asset: Asset | null): boolean =>
    Array.isArray(asset?.roles) && asset.roles.includes('data');
  return (item?.assets?.data ?? assets.find(isData) ?? assets[0])?.href;
}

/** Where the list says that its tiles are, each once. */
export async function readTileList(list: ByteSource, signal?: AbortSignal): Promise<string[]> {
  const { name, size } = list;
  if (size > MAX_LIST_BYTES) throw tooLarge(name, MAX_LIST_BYTES);
  const json = parsedJson(await list.read(0, size, { signal }));
  if (!json) throw new ScanError(name, 'the list of tiles is damaged or cut short', 'damaged');
  const { features } = json as { features?: unknown };
  if (!Array.isArray(features) || features.length === 0) {
    throw new ScanError(name, 'the list names no tiles', 'empty');
  }
  const hrefs = features.map(hrefOf).map((href, index) => {
    if (typeof href === 'string' && href) return href.replace(/^\/vsicurl\/|^\.[\\/]/, '');
    throw new ScanError(name, `tile ${index + 1} of the list names no file`);
  });
  return [...new Set(hrefs)];
}

/** `href` as a path from the folder that `from` is in, with its `.` and `..` worked out. */
export function joinPath(from: string, href: string): string {
  const segments = from.split('/').slice(0, -1);
  for (const segment of href.split(/[\\/]/)) {
    if (segment === '..' && segments.length > 0 && segments.at(-1) !== '..') segments.pop();
    else if (segment !== '.' && segment !== '') segments.push(segment);
  }
  return segments.join('/');
}

const isWebAddress = (href: string): boolean => /^https?:\/\//i.test(href);

function remoteTile(list: SourceRef, href: string): SourceRef {
  const base = list.kind === 'url' ? new URL(list.url) : undefined;
  const address = isWebAddress(href) ? href : href.replaceAll('#', '%23');
  const url = URL.canParse(address, base?.href) ? new URL(address, base) : undefined;
  if (!url || !isWebAddress(url.href)) {
    throw new ScanError(list.name, `it lists ${JSON.stringify(href)}, which is not a web address`);
  }
  // The list's credentials go to its own server, and to no other that it names.
  const isHome = list.kind === 'url' && url.origin === base!.origin;
  if (isHome) url.search ||= base!.search;
  const headers = isHome ? list.headers : undefined;
  return { kind: 'url', name: nameOfUrl(url), url: url.href, headers };
}

/** Undefined for a tile that was not dropped with the list. */
function tileOf(list: SourceRef, href: string): SourceRef | undefined {
  if (list.kind === 'blob' && list.tiles?.has(href)) return list.tiles.get(href);
  if (list.kind === 'url' || isWebAddress(href)) return remoteTile(list, href);
  if (list.kind === 'packed') {
    return memberOf(list, joinPath(list.path, href)) ?? tileOf(list.container, href);
  }
  if (list.kind !== 'path') return undefined;
  const path = href.startsWith('file://')
    ? decoded(new URL(href).pathname).replace(/^\/(?=\w:)/, '')
    : href.replaceAll('\\', '/');
  const beside = (file: string): string =>
    /^(\/|\w:)/.test(path) ? path : file.replace(/[^\\/]*$/, () => path);
  return { kind: 'path', name: beside(list.name), path: beside(list.path) };
}

export async function scansOfTileList(list: ByteSource, signal?: AbortSignal): Promise<Contents> {
  const hrefs = await readTileList(list, signal);
  const tiles = hrefs.map((href) => tileOf(list.ref, href));
  const scans = tiles.filter((tile) => tile !== undefined);
  const missing = hrefs.filter((_, index) => !tiles[index]);
  if (missing.length === 0) return { scans, warnings: [] };
  const reason = `${missing.length} of the ${hrefs.length} tiles that it lists did not come with it, such as ${missing[0]}; drop the list together with its tiles, or the folder that holds them all`;
  if (scans.length === 0) throw new ScanError(list.name, reason, 'unreadable');
  return { scans, warnings: [reason] };
}
