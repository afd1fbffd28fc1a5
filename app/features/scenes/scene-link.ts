/** What the page's address, and the tags of a published page, ask it to show. */
import { inflateSync, strFromU8, strToU8 } from 'fflate';
import type { OpenOptions } from '../../../engine/index.ts';

const PREFIX = '#scene=';
const MAX_SCENE_BYTES = 8 << 20;

type Stated = Pick<OpenOptions, 'columns' | 'crs' | 'unit' | 'up'>;
type RequestedScan = Stated & { readonly url: string; readonly name?: string };

export interface LinkRequest {
  readonly scans: readonly RequestedScan[];
  /** A packed scene; empty if there is none. */
  readonly packed: string;
  /** Tells one request from another; empty if nothing is asked for. */
  readonly key: string;
}

/** Opening checks the values, and says what is wrong with one. */
function statedIn(valueOf: (key: keyof Stated) => string | null | undefined): Stated {
  const [crs, unit, up, columns] = (['crs', 'unit', 'up', 'columns'] as const).map(
    (key) => valueOf(key) || undefined,
  );
  // A plus sign that is typed into a query, as in EPSG:25832+7837, arrives as a blank.
  const system = crs?.replace(/^(EPSG:\d+) (\d+)$/i, '$1+$2');
  return { crs: system, unit, up, columns: columns?.split(',') } as Stated;
}

function keyOf({ url, crs, unit, up, columns }: RequestedScan): string {
  const stated = JSON.stringify({ crs, unit, up, columns });
  return stated === '{}' ? url : url + stated;
}

export function readLinkRequest(): LinkRequest {
  const query = new URLSearchParams(location.search);
  const tags = document.querySelectorAll<HTMLMetaElement>('meta[name="stillpoint-open"]');
  const named = [
    ...[...tags].map((tag) => ({
      url: tag.content,
      name: tag.dataset.name,
      ...statedIn((key) => tag.dataset[key]),
    })),
    ...query.getAll('url').map((url) => ({ url, ...statedIn((key) => query.get(key)) })),
  ].filter(({ url }) => url.trim());
  const absolute = named.map((scan) => {
    const valid = URL.canParse(scan.url, document.baseURI);
    return { ...scan, url: valid ? new URL(scan.url, document.baseURI).href : scan.url };
  });
  const scans = [...new Map(absolute.map((scan) => [scan.url, scan])).values()];
  const packed = location.hash.startsWith(PREFIX) ? location.hash.slice(PREFIX.length) : '';
  return { scans, packed, key: [...scans.map(keyOf), packed].join(' ').trim() };
}

/** The scene goes in the fragment, which no server sees or limits in length. */
export async function linkTo(scene: string): Promise<string> {
  // The browser deflates, as fflate's deflater would join its inflater in the start-up bundle.
  const deflated = new Blob([scene]).stream().pipeThrough(new CompressionStream('deflate-raw'));
  const base64 = btoa(strFromU8(new Uint8Array(await new Response(deflated).arrayBuffer()), true));
  const packed = base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
  return `${location.origin}${location.pathname}${PREFIX}${packed}`;
}

export function unpackScene(packed: string): string {
  try {
    const bytes = strToU8(atob(packed.replaceAll('-', '+').replaceAll('_', '/')), true);
    return strFromU8(inflateSync(bytes, { out: new Uint8Array(MAX_SCENE_BYTES) }));
  } catch {
    throw new Error('The link is damaged or cut short. Ask for it again.');
  }
}
