/** Finds the `.prj` file that gives the coordinate system of the scan beside it. */
import { whileIdle } from '../../scheduler/idle-tasks.ts';
import { pause } from '../../scheduler/pause.ts';
import { ScanError } from '../base/scan-error.ts';
import type { SourceRef, UrlRef } from './byte-source.ts';
import { HTTP_TIMING, isRefusedByCors, PASSING_STATUSES, send } from './http-request.ts';
import { readWhole } from './open-source.ts';
import { projectionNamesOf } from './projection-names.ts';
import { fileNameOf, siblingOf } from './siblings.ts';

const MAX_BYTES = 1 << 16;
const ATTEMPTS = 3;

/** A server failed to say whether a scan has a `.prj`. The message is a warning for the user. */
export class ProjectionUnknown extends Error {}

/** Empty if the server has no such file. It rejects if the server may have it but has not sent it. */
async function fetchOnce(ref: UrlRef, signal: AbortSignal): Promise<Uint8Array> {
  const response = await send(ref, { signal }).catch(async (error: unknown) => {
    // Many hosts answer for a missing file without CORS headers, or with a redirect to a page.
    if (error instanceof ScanError || (await isRefusedByCors(ref, signal))) return undefined;
    throw new Error('its server did not answer');
  });
  const bytes = new Uint8Array(MAX_BYTES);
  const reader = response?.body?.getReader();
  let length = 0;
  try {
    if (response && (PASSING_STATUSES.includes(response.status) || response.status >= 500)) {
      throw new Error(`its server answered with error ${response.status}`);
    }
    while (response?.ok && reader) {
      const { value } = await reader.read().catch(() => {
        throw new Error('the connection broke');
      });
      if (!value) break;
      // No `.prj` is this long, so it is a page that the host sends for any address.
      if (length + value.length > MAX_BYTES) return new Uint8Array();
      bytes.set(value, length);
      length += value.length;
    }
  } finally {
    await reader?.cancel().catch(() => {});
  }
  return bytes.subarray(0, length);
}

/** Most scans have none, so a silent server gets less time than it would for the scan itself. */
async function fetched(ref: UrlRef, signal?: AbortSignal): Promise<Uint8Array> {
  for (let made = 1; ; made++) {
    const limits = [AbortSignal.timeout(HTTP_TIMING.optionalFileMilliseconds), signal ?? []].flat();
    try {
      return await whileIdle(signal, fetchOnce(ref, AbortSignal.any(limits)));
    } catch (error) {
      if (made < ATTEMPTS) {
        await pause(HTTP_TIMING.backoffMilliseconds * made, signal);
        continue;
      }
      throw new ProjectionUnknown(
        `it has no coordinate system, as any .prj file beside it could not be read (${(error as Error).message}); open it again, or state its system with --crs`,
      );
    }
  }
}

async function textAt(ref: SourceRef, name: string, signal?: AbortSignal): Promise<string> {
  const file = siblingOf(ref, name);
  const bytes = await (file.kind === 'url'
    ? fetched(file, signal)
    : readWhole(file, MAX_BYTES, signal));
  const encoding = bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8';
  const text = new TextDecoder(encoding).decode(bytes).trim();
  // Some hosts answer every address with a page.
  return file.kind === 'url' && !/^(\w+\s*[[(]|\+|EPSG:|\d+$)/i.test(text) ? '' : text;
}

/** Its text; empty if there is none. It rejects with `ProjectionUnknown` if a server fails to say. */
export async function readProjectionFile(ref: SourceRef, signal?: AbortSignal): Promise<string> {
  const outer = ref.kind === 'packed' && !ref.entries ? ref.container : ref;
  const names = projectionNamesOf(fileNameOf(ref));
  // The metadata file of a hierarchy has no `.prj`, so its server is spared the request.
  const isScan = !/\.js(on)?$/i.test(fileNameOf(ref));
  const asked = outer.kind === 'url' && /^https?:/.test(outer.url) && isScan ? 1 : 0;
  for (const name of outer.kind === 'url' ? names.slice(0, asked) : names) {
    const text = await textAt(ref, name, signal).catch((error: unknown) => {
      if (error instanceof ProjectionUnknown) throw error;
      return '';
    });
    signal?.throwIfAborted();
    if (text) return text;
  }
  // A `.prj` may also lie beside the ZIP archive whose only scan this is.
  const alone = ref.kind === 'packed' && ref.entries && ref.alone;
  return alone ? readProjectionFile(ref.container, signal) : '';
}
