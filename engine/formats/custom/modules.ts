/** Loads the modules of custom formats, and finds the one that a file belongs to. */
import { messageOf, ScanError } from '../../base/scan-error.ts';
import type { SourceRef } from '../../io/byte-source.ts';
import { fileNameOf } from '../../io/siblings.ts';
import type { CustomFormat } from '../custom-format.ts';
import { checkedFormat } from './checks.ts';

export interface FormatModule {
  readonly url: string;
  readonly format: CustomFormat;
}

export async function loadFormat(url: string): Promise<FormatModule> {
  try {
    return { url, format: checkedFormat((await import(/* @vite-ignore */ url)).default) };
  } catch (error) {
    // A bundler may have put the whole module into its address.
    const name = url.startsWith('data:') ? 'an inline module' : url;
    const cause = messageOf(error).replaceAll(url, name);
    throw new ScanError(name, `it cannot be used as a format: ${cause}`, 'unsupported');
  }
}

/** Runs a format's own code. A failure becomes a refusal that names the file and the format. */
export async function guarded<T>(
  { name }: CustomFormat,
  file: string,
  work: () => T | Promise<T>,
): Promise<T> {
  try {
    return await work();
  } catch (error) {
    // A failure to read the bytes already names the file, and may be worth another try.
    if (error instanceof ScanError) throw error;
    throw new ScanError(file, `it cannot be read as ${name}: ${messageOf(error)}`);
  }
}

/** The first of the formats that recognises the file. */
export async function findFormat(
  urls: readonly string[],
  ref: SourceRef,
  head: Uint8Array,
): Promise<FormatModule | undefined> {
  for (const url of urls) {
    const module = await loadFormat(url);
    const { format } = module;
    const recognise = (): boolean => format.recognise(new Uint8Array(head), fileNameOf(ref));
    if (await guarded(format, ref.name, recognise)) return module;
  }
  return undefined;
}
