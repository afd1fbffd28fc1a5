/** Worker tasks that find out what a source is. */
import type { TaskContext } from '../../../scheduler/messages.ts';
import { ScanError } from '../../base/scan-error.ts';
import { withScratchAsync } from '../../base/scratch.ts';
import { isOnEarth } from '../../crs/crs-text.ts';
import { withUnit } from '../../crs/earth-system.ts';
import type { ReaderOptions, ScanPlan } from '../../formats/scan-format.ts';
import { keyOfStatement, PROJECTION_MARK, statementOf } from '../../formats/statement.ts';
import type { ScanStatement } from '../../formats/statement.ts';
import type { TreeRef } from '../../formats/tree-format.ts';
import {
  addCustomFormat,
  customFormatFor,
  keyOfCustomFormat,
  loadCustomFormat,
} from '../../formats/worker/custom-formats.ts';
import { SCAN_FORMATS } from '../../formats/worker/scan-formats.ts';
import type { SourceRef } from '../../io/byte-source.ts';
import { openSource } from '../../io/open-source.ts';
import { ProjectionUnknown, readProjectionFile } from '../../io/projection-file.ts';
import { keepingRanges } from '../../io/url-source.ts';
import { fingerprintOf } from '../../store/worker/fingerprint.ts';
import { HEAD_BYTES, scanFormatFor, treeFormatFor } from './readers.ts';
import type { ModelInput, ReadModel } from './read-model.ts';

/** A raw scan to build, or trees to stream as they are. */
export type Inspection = (
  { plan: ScanPlan; trees?: never } | { trees: TreeRef[]; plan?: never }
) & {
  /** The text of the `.prj` that has given it its system. */
  projection?: string;
  /** For trees, which have no plan to hold it. */
  warning?: string;
};

export interface OpenInput {
  source: SourceRef;
  options: ReaderOptions;
  /** The text of its `.prj`, or empty for none that counts, where that need not be asked again. */
  projection?: string;
  /** If it is streamed from a server, the browser may keep its ranges for a later visit. */
  keepsRanges?: boolean;
}

/** The scan as its own file describes it. */
async function inspectFile(
  { source: ref, options, keepsRanges }: OpenInput,
  signal: AbortSignal,
): Promise<Inspection> {
  const source = await openSource(ref, signal);
  if (source.size === 0) throw new ScanError(source.name, 'the file is empty');
  const head = await source.read(0, HEAD_BYTES, { signal });

  const treeFormat = await treeFormatFor(head, source.size);
  if (treeFormat)
    return { trees: await treeFormat.open(keepsRanges ? keepingRanges(source) : source, signal) };

  const format = (await customFormatFor(ref, head)) ?? (await scanFormatFor(head));
  if (!format) throw new ScanError(source.name, 'this is not a point cloud in a known format');
  const plan = await withScratchAsync((scratch) =>
    format.plan(source, options, { signal, scratch }),
  );
  const crs = await withUnit(plan.schema.crs);
  return { plan: crs ? { ...plan, schema: { ...plan.schema, crs } } : plan };
}

/** A file's own system counts for more than a `.prj`. Archives and folders of nodes have none. */
function takesProjectionFile({ plan, trees }: Inspection): boolean {
  const crs = (plan ?? trees.at(0)?.info)?.schema.crs;
  return (plan !== undefined || trees.at(0)?.format === 'copc') && !(crs && isOnEarth(crs));
}

/** A raw scan whose `.prj` makes no sense opens without it, and says so. */
async function withProjectionFile(
  { source, options }: OpenInput,
  found: Inspection,
  projection: string,
): Promise<Inspection> {
  const { parseCrs } = await import('../../crs/parse-crs.ts');
  const fault = await parseCrs(projection).then(
    () => undefined,
    ({ message }: Error) => message,
  );
  if (!fault) {
    return { ...(await withStatement(source.name, found, options, projection)), projection };
  }
  const warning = `its .prj file cannot be used, as ${fault}; state its system with --crs`;
  if (!found.plan) throw new ScanError(source.name, warning, 'unsupported');
  return {
    ...(await withStatement(source.name, withWarning(found, warning), options)),
    projection,
  };
}

async function withStatement(
  name: string,
  found: Inspection,
  options: ScanStatement,
  projection?: string,
): Promise<Inspection> {
  if (!keyOfStatement(options) && !projection) return found;
  const { statedPlan, statedTree } = await import('../../formats/worker/stated-scan.ts');
  const statement = statementOf(options);
  try {
    if (found.plan) return { plan: await statedPlan(found.plan, statement, projection) };
    return {
      trees: await Promise.all(found.trees.map((tree) => statedTree(tree, statement, projection))),
    };
  } catch (error) {
    throw new ScanError(name, (error as Error).message, 'unsupported');
  }
}

/** A failure is returned, as it must not keep the scan from opening. */
const projectionOf = (
  source: SourceRef,
  signal: AbortSignal,
): Promise<string | ProjectionUnknown> =>
  readProjectionFile(source, signal).catch((error: unknown) => {
    if (error instanceof ProjectionUnknown) return error;
    throw error;
  });

const withWarning = ({ plan, ...found }: Inspection, warning: string): Inspection =>
  plan
    ? { plan: { ...plan, warnings: [...plan.warnings, warning] } }
    : { trees: found.trees!, warning };

/** Empty unless the scan has a `.prj` that counts, so that other scans are found as they always were. */
async function keyOfProjectionFile(input: OpenInput, signal: AbortSignal): Promise<string> {
  const { source, options, projection: known } = input;
  // The key of a container covers the files in it.
  if (
    (source.kind === 'packed' && source.entries && !source.alone) ||
    (source.kind === 'url' && options.crs)
  )
    return '';
  const text = known ?? (await projectionOf(source, signal));
  if (!text || typeof text !== 'string') return '';
  const unread = known !== undefined || source.kind === 'packed';
  const found = unread ? undefined : await inspectFile(input, signal).catch(() => undefined);
  return found && !takesProjectionFile(found) ? '' : PROJECTION_MARK + encodeURIComponent(text);
}

export const openTasks = {
  /** Loads the readers of archives and of LAS, while a user is still looking for a file. */
  async preload(): Promise<void> {
    await Promise.all([SCAN_FORMATS.las.load(), import('../../store/manifest-schema.ts')]);
  },

  /** Rejects unless the module is a custom format. */
  checkFormat: ({ url }: { url: string }): Promise<void> => loadCustomFormat(url),

  /** It must run on every worker of a pool. */
  addFormat: ({ url }: { url: string }): Promise<void> => addCustomFormat(url),

  readModel: async (input: ModelInput, context: TaskContext): Promise<ReadModel> =>
    (await import('./read-model.ts')).readModel(input, context),

  async inspect(input: OpenInput, { signal }: TaskContext): Promise<Inspection> {
    const { source, options } = input;
    const found = await inspectFile(input, signal);
    const wanted = !options.crs && takesProjectionFile(found);
    const projection = wanted && (await projectionOf(source, signal));
    if (projection instanceof ProjectionUnknown) {
      return withWarning(await withStatement(source.name, found, options), projection.message);
    }
    if (projection) return withProjectionFile(input, found, projection);
    return withStatement(source.name, found, options);
  },

  /** Applies a statement to trees that are already open, such as those of the cache. */
  async restate(input: {
    name: string;
    trees: TreeRef[];
    statement: ScanStatement;
  }): Promise<TreeRef[]> {
    return (await withStatement(input.name, { trees: input.trees }, input.statement)).trees!;
  },

  /** Empty if the source cannot be recognised again. */
  async fingerprint(input: OpenInput, { signal }: TaskContext): Promise<string> {
    const { source, options } = input;
    const opened = await openSource(source, signal);
    const content = await fingerprintOf(opened, signal);
    if (!content) return '';
    const format = await keyOfCustomFormat(opened, signal);
    const columns = options.columns ? `:${JSON.stringify(options.columns)}` : '';
    return (
      content +
      format +
      columns +
      (await keyOfProjectionFile(input, signal)) +
      keyOfStatement(options)
    );
  },

  /**
   * The source as opened, and its fingerprint: empty if it cannot be recognised again.
   * The patience counts from the task's start, so that a queue is not taken for a dead server.
   */
  async recognise(
    {
      source,
      options,
      projection,
      patienceMilliseconds,
    }: OpenInput & { patienceMilliseconds?: number },
    context: TaskContext,
  ): Promise<{ source: SourceRef; fingerprint: string }> {
    const limits = patienceMilliseconds ? [AbortSignal.timeout(patienceMilliseconds)] : [];
    const signal = AbortSignal.any([context.signal, ...limits]);
    const { ref } = await openSource(source, signal);
    const fingerprint = await openTasks.fingerprint(
      { source: ref, options, projection },
      { ...context, signal },
    );
    return { source: ref, fingerprint };
  },
};
