/** Stating the system, the unit or the up axis of a scan that is already open. */
import { ScanError } from '../../base/scan-error.ts';
import { coreOf } from '../../core.ts';
import type { Core } from '../../core.ts';
import { readerOptionsOf } from '../../formats/scan-format.ts';
import { statementOf as membersOf } from '../../formats/statement.ts';
import type { ScanStatement } from '../../formats/statement.ts';
import type { Suspicion } from '../../formats/suspicions.ts';
import type { SourceRef } from '../../io/byte-source.ts';
import { FileLayer } from '../../opening/file-layer.ts';
import type { Dataset } from '../../scene/dataset.ts';
import { checkedOptions, noteOrigin, originOf } from '../../scene/origins.ts';
import type { SceneDataset } from '../../scene/scene-dataset.ts';
import { sourceOf } from '../../scene/source-of.ts';
import { holdEntry } from '../../store/cleanup.ts';
import type { Viewer } from '../../viewer.ts';
import { restatedLayer } from './restate-layer.ts';

/** One of a dataset's warnings, with the statement that would cure it. */
export type Suggestion = Required<Suspicion>;

export function suggestionsOf(viewer: Viewer, dataset: Dataset): Suggestion[] {
  const { suspicions = [] } = coreOf(viewer).scene.placeOf(dataset) ?? {};
  return suspicions.flatMap(({ warning, cure }) => (cure ? { warning, cure } : []));
}

function sourceToReopen(dataset: SceneDataset): SourceRef | undefined {
  const { url } = originOf(dataset);
  return dataset.facts.source ?? (url ? sourceOf(url, { name: dataset.name }) : undefined);
}

/**
 * What the user has stated about a dataset's file. It is empty for a copy from the cache whose file
 * is not at hand, as that copy holds what was stated, and a new statement is about the copy.
 */
export const statementOf = (dataset: Dataset): ScanStatement =>
  dataset instanceof FileLayer || sourceToReopen(dataset as SceneDataset)
    ? membersOf(originOf(dataset))
    : {};

/** Builds a new entry from a dataset's trees, whose own entry stays as it is. */
function rebuilt(core: Core, dataset: SceneDataset, statement: ScanStatement): () => SceneDataset {
  const { name, cacheId } = dataset.facts;
  const input = { name, trees: dataset.ownTrees, statement };
  return () =>
    core.importer.start(name, async (again) => {
      const task = { rank: 'overview', light: true, signal: again.signal } as const;
      if (cacheId) void holdEntry(cacheId, again.signal);
      await core.importer.rebuild(again, await core.scene.pool.run('open.restate', input, task));
    });
}

/**
 * Replaces a dataset with one that is read by `statement`, in place of any earlier statement.
 * Rejects, changing nothing, if the system is unknown or the dataset has edits.
 */
export async function reopenWithStatement(
  viewer: Viewer,
  given: Dataset,
  statement: ScanStatement,
): Promise<Dataset> {
  const core = coreOf(viewer);
  const { crs, unit, up } = checkedOptions(statement);
  const dataset = given as SceneDataset;
  const { name } = dataset;
  if (crs) {
    const { parseCrs } = await import('../../crs/parse-crs.ts');
    await parseCrs(crs).catch(({ message }: Error) => {
      throw new ScanError(name, message, 'unsupported');
    });
  }
  if (given instanceof FileLayer && core.scene.layers.includes(given))
    return restatedLayer(core, given, { crs, unit, up });
  core.scene.own(dataset);
  if (dataset.facts.edits.steps.length > 0) {
    const reason = 'its edits are places in its present coordinates; apply or revert them first';
    throw new ScanError(name, reason, 'unsupported');
  }
  const source = sourceToReopen(dataset);
  if (!source && dataset.state !== 'ready') {
    throw new ScanError(name, 'it has no file to be read from again', 'unsupported');
  }
  const { group, columns } = originOf(dataset);
  const options = readerOptionsOf({ columns, crs, unit, up });
  const open = source ? () => core.importer.open(source, options) : rebuilt(core, dataset, options);
  const { visible, style, transform } = dataset.facts;
  const before = statementOf(dataset);
  // A move or a turn that was made for other axes, or in another unit, would misplace it.
  const sameAxes = (before.up ?? 'z') === (up ?? 'z') && before.unit === unit;
  core.scene.remove(dataset);
  core.scene.namesKeepingUnit.delete(name);
  const again = open();
  again.update({
    name,
    visible,
    style: { ...style, range: 'auto' },
    ...(sameAxes && { transform }),
  });
  noteOrigin(again, { ...options, group });
  return again;
}
