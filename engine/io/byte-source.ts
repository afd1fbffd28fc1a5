/** Where bytes come from, as plain data that can be sent to a worker. */
export type SourceRef = BlobRef | PartsRef | UrlRef | PathRef | PackedRef;

export interface BlobRef {
  readonly kind: 'blob';
  readonly name: string;
  readonly blob: Blob;
  /** All of it, once a worker has read it. Not for sending. */
  readonly bytes?: Uint8Array;
  /** For a file of a dropped folder: the others, by their path from this file's folder. */
  readonly siblings?: ReadonlyMap<string, Blob>;
  /** For a list of tiles: those that were dropped with it, by what it calls them. */
  readonly tiles?: ReadonlyMap<string, BlobRef>;
}

/** A downloaded file, as blobs from IndexedDB. All parts but the last have the same size. */
export interface PartsRef {
  readonly kind: 'parts';
  readonly name: string;
  readonly parts: readonly Blob[];
  /** The parts of the other files of its hierarchy, by their path from this file's folder. */
  readonly siblings?: ReadonlyMap<string, readonly Blob[]>;
}

export interface UrlRef {
  readonly kind: 'url';
  readonly name: string;
  readonly url: string;
  /** Sent to the origin of `url`, and to no other. */
  readonly headers?: Readonly<Record<string, string>>;
  /** The browser may keep the ranges that are read, for a later visit. */
  readonly keepsRanges?: boolean;
  /** What opening it found, so that other workers need not ask again. Not for storing. */
  readonly remote?: RemoteFile;
}

/** A file as its server first described it. A validator that is missing or hidden is empty. */
export interface RemoteFile {
  readonly size: number;
  readonly etag: string;
  readonly modified: string;
  /** Where its address redirected to. */
  readonly location?: string;
  /** Its server forbids caches to keep it. */
  readonly noStore?: boolean;
  /** All of it, if it is small or the server cannot send ranges. */
  readonly content?: Blob;
}

/** A file on disk; Node only. */
export interface PathRef {
  readonly kind: 'path';
  readonly name: string;
  readonly path: string;
  /** What opening it found. A read is refused once the file differs. Not for storing. */
  readonly opened?: { readonly size: number; readonly version: string; readonly stamp: string };
}

/** A file in a ZIP archive, or the content of a gzip file. */
export interface PackedRef {
  readonly kind: 'packed';
  readonly name: string;
  readonly container: SourceRef;
  /** Its path in the ZIP archive, or the gzip file's name without `.gz`. */
  readonly path: string;
  /** Every file of the ZIP archive, by its path; absent for gzip. */
  readonly entries?: ReadonlyMap<string, ZipEntry>;
  /** The most bytes that it may unpack to. */
  readonly maxBytes: number;
  /** True for a container's only scan, which takes the container's name and address. */
  readonly alone?: boolean;
  /** Present if it is the metadata of a hierarchy. The parts are those that are read by ranges. */
  readonly hierarchy?: { readonly partsToUnpack: readonly string[] };
  /** The files of the container that have been unpacked, by their paths. Not for storing. */
  readonly copies?: ReadonlyMap<string, UnpackedCopy>;
}

export interface ZipEntry {
  readonly size: number;
  readonly packedSize: number;
  readonly headerOffset: number;
  readonly method: number;
  readonly encrypted: boolean;
  readonly crc: number;
}

/** Temporary files of one size, each named `prefix` and its number. */
export interface UnpackedCopy {
  readonly folder: string;
  readonly prefix: string;
  readonly size: number;
  /** By number, those for which the platform had no room. */
  readonly blobs: ReadonlyMap<number, Blob>;
}

/** The scans that a ZIP archive or a gzip file holds, or that a list of tiles names. */
export interface Contents {
  /** At least one. */
  readonly scans: readonly SourceRef[];
  /** What the user should know about the container, without its name. */
  readonly warnings: readonly string[];
}

export interface ReadOptions {
  signal?: AbortSignal;
  /** Memory that the source may fill and return a view of, to save an allocation. */
  into?: Uint8Array;
}

export interface ByteSource {
  /** Opens the same bytes again, in any worker. */
  readonly ref: SourceRef;
  readonly name: string;
  readonly size: number;
  /** Changes when the content does (a date or an ETag); empty when unknown. */
  readonly version: string;
  /** Returns fewer bytes than asked only at the end of the source. */
  read(byteOffset: number, byteLength: number, options?: ReadOptions): Promise<Uint8Array>;
}

export const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

export const startsWith = (head: Uint8Array, text: string): boolean =>
  [...text].every((letter, index) => head[index] === letter.charCodeAt(0));
