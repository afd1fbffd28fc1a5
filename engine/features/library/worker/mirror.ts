/** Copies the files of a remote dataset into storage, part by part, skipping what is there. */
import { inParallel } from '../../../../scheduler/in-parallel.ts';
import type { TaskContext } from '../../../../scheduler/messages.ts';
import { MAX_NODE_BYTES } from '../../../formats/octree/limits.ts';
import type { TreeFormat, TreeRef } from '../../../formats/tree-format.ts';
import type { PartsRef, SourceRef } from '../../../io/byte-source.ts';
import { metadataFileOf } from '../../../io/metadata-files.ts';
import { openSource, readWhole } from '../../../io/open-source.ts';
import { openParts } from '../../../io/parts-source.ts';
import { readProjectionFile } from '../../../io/projection-file.ts';
import { projectionNamesOf } from '../../../io/projection-names.ts';
import { fileNameOf, siblingOf } from '../../../io/siblings.ts';
import { Hierarchy, queryNodes } from '../../../points/hierarchy.ts';
import { HEAD_BYTES, treeFormatFor } from '../../../reading/worker/readers.ts';
import { dropStaleParts, storedPart } from '../../../store/downloads.ts';
import { stampOf } from '../../../store/worker/fingerprint.ts';

/** Part of the stored format: a download that resumes counts its parts by it. */
const PART_BYTES = 4 << 20;
const PARTS_AT_ONCE = 3;
const FILES_AT_ONCE = 6;

class FileWanted extends Error {
  readonly path: string;

  constructor(path: string) {
    super(`${path} has not been downloaded`);
    this.path = path;
  }
}

/** Only a format's reader knows which files it needs, so it is run on a folder that reports them. */
class WatchedFolder extends Map<string, Blob[]> {
  /** Reports even the files it has, so that asking costs no decoding. */
  pretendsEmpty = false;

  override get(path: string): Blob[] {
    if (this.pretendsEmpty || !this.has(path)) throw new FileWanted(path);
    return super.get(path)!;
  }
}

/** Undefined if `read` ends without wanting a file. */
async function fileWantedBy(read: () => Promise<unknown>): Promise<string | undefined> {
  try {
    await read();
    return undefined;
  } catch (error) {
    if (error instanceof FileWanted) return error.path;
    throw error;
  }
}

class Mirror {
  readonly #id: string;
  readonly #remote: SourceRef;
  readonly #context: TaskContext;
  readonly #folder = new WatchedFolder();

  constructor(id: string, remote: SourceRef, context: TaskContext) {
    this.#id = id;
    this.#remote = remote;
    this.#context = context;
  }

  async run(): Promise<PartsRef> {
    const parts = await this.#copyInParts('');
    const file: PartsRef = { kind: 'parts', name: this.#remote.name, parts };
    const whole = openParts(file);
    const head = await whole.read(0, HEAD_BYTES);
    const kind = metadataFileOf(head)?.format;
    const format = kind && (await treeFormatFor(head, whole.size));
    if (!format) {
      const [name] = projectionNamesOf(fileNameOf(file));
      const text = await readProjectionFile(this.#remote, this.#context.signal);
      return text ? { ...file, siblings: new Map([[name, [new Blob([text])]]]) } : file;
    }

    const source = openParts({ ...file, siblings: this.#folder });
    // These two have large files with many nodes in each; the others a small one for each node.
    const hasLargeFiles = kind === 'potree2' || kind === 'survey';
    const copy = (path: string): Promise<Blob[]> =>
      hasLargeFiles ? this.#copyInParts(path) : this.#copyWhole(path);
    const trees = await this.#supplying(() => format.open(source, this.#context.signal), copy);
    // Opening Potree 2 wants all of its files.
    if (kind !== 'potree2') for (const tree of trees) await this.#copyNodes(format, tree, copy);
    return { ...file, siblings: new Map(this.#folder) };
  }

  /** Repeats `read` until it has every file that it wants. */
  async #supplying<T>(read: () => Promise<T>, copy: (path: string) => Promise<Blob[]>): Promise<T> {
    let result!: T;
    for (;;) {
      const path = await fileWantedBy(async () => (result = await read()));
      if (path === undefined) return result;
      this.#folder.set(path, await copy(path));
    }
  }

  async #copyNodes(
    format: TreeFormat,
    tree: TreeRef,
    copy: (path: string) => Promise<Blob[]>,
  ): Promise<void> {
    const { signal, progress } = this.#context;
    const hierarchy = new Hierarchy(tree.info.bounds, tree.info.rootPage, (address) =>
      this.#supplying(() => format.readPage(tree, address, signal), copy),
    );
    const nodes = await queryNodes(hierarchy, () => true);
    this.#folder.pretendsEmpty = true;
    let done = 0;
    await inParallel(nodes.length, FILES_AT_ONCE, async (index) => {
      const node = hierarchy.record(nodes[index]);
      const path = await fileWantedBy(() => format.readNode(tree, node, [], signal));
      if (path && !this.#folder.has(path)) this.#folder.set(path, await copy(path));
      progress(++done / nodes.length);
    });
    this.#folder.pretendsEmpty = false;
  }

  async #copyWhole(path: string): Promise<Blob[]> {
    const { signal } = this.#context;
    signal.throwIfAborted();
    const part = await storedPart({ id: this.#id, path, stamp: '' }, 0, () =>
      readWhole(siblingOf(this.#remote, path), MAX_NODE_BYTES, signal),
    );
    return [part];
  }

  async #copyInParts(path: string): Promise<Blob[]> {
    const { signal, progress } = this.#context;
    const source = await openSource(path ? siblingOf(this.#remote, path) : this.#remote, signal);
    const file = { id: this.#id, path, stamp: await stampOf(source, signal) };
    await dropStaleParts(file);
    const parts = new Array<Blob>(Math.ceil(source.size / PART_BYTES));
    let done = 0;
    await inParallel(parts.length, PARTS_AT_ONCE, async (index) => {
      parts[index] = await storedPart(file, index, () =>
        source.read(index * PART_BYTES, PART_BYTES, { signal }),
      );
      if (parts.length > 1) progress(++done / parts.length);
    });
    return parts;
  }
}

/** Stores every file of a dataset as parts of the download `id`. */
export const mirror = (
  input: { id: string; source: SourceRef },
  context: TaskContext,
): Promise<PartsRef> => new Mirror(input.id, input.source, context).run();
