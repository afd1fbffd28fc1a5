import type { SourceRef } from '../io/byte-source.ts';
import { ScanError } from '../io/scan-error.ts';

export type ScanSource = Blob | URL | string;

/** These name a hierarchy's folder better than themselves. */
const METADATA_NAMES = ['ept.json', 'metadata.json', 'cloud.js'];

function nameOfUrl(url: URL): string {
  const [last, folder] = url.pathname.split('/').filter(Boolean).reverse();
  const name = (METADATA_NAMES.includes(last) && folder) || last || url.host;
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}

export function sourceOf(
  input: ScanSource,
  options: { name?: string; headers?: Record<string, string> },
): SourceRef {
  if (input instanceof Blob) {
    const name = options.name ?? (input instanceof File ? input.name : 'Unnamed scan');
    return { kind: 'blob', name, blob: input };
  }
  if (!URL.canParse(input, document.baseURI))
    throw new ScanError(String(input), 'this is not a URL');
  const url = new URL(input, document.baseURI);
  return {
    kind: 'url',
    name: options.name ?? nameOfUrl(url),
    url: url.href,
    headers: options.headers,
  };
}
