/** Finds out with the fewest reads whether a source is cached, streamed or to be built. */
import type { TaskOptions, TaskPool } from '../../scheduler/task-pool.ts';
import type { ScanPlan } from '../formats/scan-format.ts';
import { PROJECTION_MARK, wasReadBy } from '../formats/statement.ts';
import type { TreeRef } from '../formats/tree-format.ts';
import type { Contents, PackedRef } from '../io/byte-source.ts';
import { addressOf } from '../io/url-names.ts';
import type { Findings, ListInput } from '../reading/worker/container-tasks.ts';
import type { OpenInput } from '../reading/worker/open-tasks.ts';
import type { CacheManifest } from '../store/cache.ts';
import { findEntry, noteUrl } from '../store/entries.ts';
import { isOutdated, KEPT_FOR_ITS_EDITS } from '../store/outdated-entries.ts';

export type Identity = { warning?: string } & (
  | { entry: CacheManifest }
  | { trees: TreeRef[]; fingerprint?: string }
  | { plan: ScanPlan; fingerprint: string }
  | { contents: Contents }
  /** It must be unpacked before more can be said. */
  | { packed: PackedRef }
);

type Input = OpenInput & ListInput;

function identityOf({ contents, inspection }: Findings, fingerprint = ''): Identity {
  if (contents) return { contents };
  const { plan, trees, warning } = inspection;
  return plan ? { plan, fingerprint } : { trees, fingerprint, warning };
}

export const cached = (entry: CacheManifest): Identity => ({
  entry,
  warning: isOutdated(entry) ? KEPT_FOR_ITS_EDITS : undefined,
});

const isUnpacked = ({ copies, path }: PackedRef): boolean => copies?.has(path) ?? false;

interface Known {
  readonly fingerprint: string;
  readonly entry?: CacheManifest;
}

/** How long a server may take to say whether a copy of its file is still good. */
const SERVER_PATIENCE_MILLISECONDS = 3000;

class SourceLookup {
  readonly #pool: TaskPool;
  readonly #task: TaskOptions & { signal: AbortSignal };

  constructor(pool: TaskPool, order: number, signal: AbortSignal) {
    this.#pool = pool;
    this.#task = { rank: 'overview', order, light: true, signal };
  }

  async withoutCache(input: Input): Promise<Identity> {
    const { source } = input;
    if (source.kind === 'packed' && !isUnpacked(source)) return { packed: source };
    return identityOf(await this.#inspect(input));
  }

  /** What has been built before is not unpacked again. */
  async ofPacked(input: Input, source: PackedRef): Promise<Identity> {
    const { entry, fingerprint } = await this.#recognise(input);
    if (entry) {
      noteUrl(entry, addressOf(source)).catch(() => {});
      return cached(entry);
    }
    if (!isUnpacked(source)) return { packed: source };
    return identityOf(await this.#inspect(input), fingerprint);
  }

  /** Looks in the cache and inspects the file at once, and takes whichever answer suffices first. */
  async ofFile(input: Input): Promise<Identity> {
    const settled = new AbortController();
    const signal = AbortSignal.any([this.#task.signal, settled.signal]);
    const known = this.#recognise(input, signal);
    const inspected = this.#inspect(input, signal).then(async (found) => {
      if (!found.inspection?.plan) return identityOf(found);
      const { entry, fingerprint } = await known;
      return entry ? cached(entry) : identityOf(found, fingerprint);
    });
    try {
      const hit = known.then<Identity>(({ entry }) => (entry ? cached(entry) : inspected));
      return await Promise.race([hit, inspected]);
    } finally {
      settled.abort();
    }
  }

  /** To save requests, a URL is fingerprinted only if it has a cached copy or must be built. */
  async ofUrl(input: Input, url: string): Promise<Identity> {
    const newest = await findEntry('url', url);
    const copy = newest && wasReadBy(newest.fingerprint, input.options) ? newest : undefined;
    let { source } = input;
    let known: Known | undefined;
    if (copy) {
      try {
        const patienceMilliseconds = SERVER_PATIENCE_MILLISECONDS;
        // A file that states its own system has no `.prj` to ask for.
        const located = copy.trees[0]?.schema.crs && !copy.fingerprint.includes(PROJECTION_MARK);
        const projection = located ? '' : undefined;
        ({ source, ...known } = await this.#recognise({
          ...input,
          patienceMilliseconds,
          projection,
        }));
      } catch {
        this.#task.signal.throwIfAborted();
        const date = new Date(copy.createdAt).toLocaleDateString();
        return {
          entry: copy,
          warning: `its server could not be read, so this is the copy of ${date}`,
        };
      }
    }
    if (!known?.entry) {
      const found = await this.#inspect({ ...input, source, keepsRanges: true });
      const plan = found.inspection?.plan;
      if (!plan) return identityOf(found);
      const projection = found.inspection?.projection ?? '';
      known ??= await this.#recognise({ ...input, source: plan.source, projection });
      if (!known.entry) return { plan, fingerprint: known.fingerprint };
    }
    noteUrl(known.entry, url).catch(() => {});
    return cached(known.entry);
  }

  #inspect(input: Input, signal = this.#task.signal): Promise<Findings> {
    return this.#pool.run('container.inspectOrList', input, {
      ...this.#task,
      signal,
    });
  }

  async #recognise(
    input: OpenInput & { patienceMilliseconds?: number },
    signal = this.#task.signal,
  ): Promise<Known & Pick<OpenInput, 'source'>> {
    // With a copy to fall back on, a server that is down is not waited for.
    const retry = input.patienceMilliseconds ? false : undefined;
    const found = await this.#pool.run('open.recognise', input, { ...this.#task, signal, retry });
    const entry = await findEntry('fingerprint', found.fingerprint);
    return entry ? { ...found, entry } : found;
  }
}

export function identify(
  pool: TaskPool,
  input: Input,
  { order, signal, useCache }: { order: number; signal: AbortSignal; useCache: boolean },
): Promise<Identity> {
  const lookup = new SourceLookup(pool, order, signal);
  const { source } = input;
  if (!useCache) return lookup.withoutCache(input);
  if (source.kind === 'packed') return lookup.ofPacked(input, source);
  return source.kind === 'url' ? lookup.ofUrl(input, source.url) : lookup.ofFile(input);
}
