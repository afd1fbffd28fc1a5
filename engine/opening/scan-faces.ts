/**
 * A PLY file with faces opens as a scan of its vertices, as it always has, so that it can be
 * edited and exported. Its faces are a layer outside the scene's list, which is drawn in its place.
 */
import { get } from 'idb-keyval';
import { isAbort } from '../base/scan-error.ts';
import type { Core } from '../core.ts';
import { statementOf } from '../formats/statement.ts';
import type { FileSet } from '../io/file-set.ts';
import { fileNameOf } from '../io/siblings.ts';
import { DEFAULT_STYLE } from '../scene/appearance.ts';
import type { PickedPoint } from '../scene/layer.ts';
import type { SceneDataset } from '../scene/scene-dataset.ts';
import type { LayerHit } from '../scene/scene-layer.ts';
import { cacheStore, writeDurably } from '../store/cache.ts';
import { FileLayer } from './file-layer.ts';
import type { FileType } from './file-type.ts';

const VERSION = 1;

interface StoredFaces {
  readonly version: number;
  readonly files: FileSet;
}

class FacesLayer extends FileLayer {
  readonly #scan: SceneDataset;

  /** It shares the scan's slot in the G-buffer, as only one of the two is ever drawn. */
  constructor(scan: SceneDataset, style: unknown) {
    super(scan.owner, scan.slot, { type: 'mesh', name: scan.name, data: style }, { format: 'ply' });
    this.#scan = scan;
  }

  override warn(warning: string): void {
    this.#scan.warn(warning);
  }

  override async pick(hit: LayerHit): Promise<PickedPoint> {
    return { ...(await super.pick(hit)), dataset: this.#scan };
  }
}

async function filesOf({ scene }: Core, scan: SceneDataset): Promise<FileSet | undefined> {
  const { source, cacheId } = scan.facts;
  const key = ['faces', cacheId ?? ''];
  const record = cacheId ? await get<StoredFaces>(key, cacheStore()).catch(() => {}) : undefined;
  const stored = record?.version === VERSION ? record.files : undefined;
  // A file that was dropped again may now have its textures with it.
  const isComplete = stored && (stored.missing.size === 0 || source?.kind !== 'blob');
  if (isComplete || !source || !/\.ply$/i.test(fileNameOf(source))) return stored;
  const task = { rank: 'overview', order: scan.id, signal: scan.signal } as const;
  const files = await scene.pool.run('files.read', { source, format: 'ply' }, task);
  // If they cannot be stored, the scan reopens as its points.
  if (cacheId)
    await writeDurably((store) => store.put({ version: VERSION, files }, key)).catch(() => {});
  return files;
}

/** Faces would hide the effect of a colouring, a filter, an edit or a selection. */
function isUntouched({ facts }: SceneDataset): boolean {
  const { style, edits, marking } = facts;
  const isPlain = Object.entries(DEFAULT_STYLE).every(
    ([key, usual]) => JSON.stringify(style[key as keyof typeof style]) === JSON.stringify(usual),
  );
  return isPlain && edits.steps.length === 0 && !marking?.length;
}

/** Resolves once the faces are complete, or cannot be shown. */
export async function showFaces(
  core: Core,
  scan: SceneDataset,
  type: FileType,
  style: unknown,
): Promise<void> {
  const { cacheId, reprojection, projector, generation } = scan.facts;
  const layer = new FacesLayer(scan, style);
  layer.update({ reprojection, projector });
  function follow(): void {
    const { transform, layoutOffset } = scan.facts;
    if (layer.facts.transform !== transform || layer.facts.layoutOffset !== layoutOffset)
      layer.update({ transform, layoutOffset });
    const isCurrent = scan.facts.generation === generation && isUntouched(scan);
    const drawnAs = layer.drawable && !layer.content?.hidden && isCurrent ? layer : undefined;
    if (scan.drawnAs === drawnAs) return;
    scan.drawnAs = drawnAs;
    core.scene.touch();
  }
  const stop = core.scene.changed.on(follow);
  scan.signal.addEventListener('abort', () => (stop(), layer.close()));

  try {
    const files = await filesOf(core, scan);
    if (!files) return;
    scan.faces = layer;
    layer.files = files;
    layer.origin = statementOf(scan.origin);
    const { createContent } = await type.load();
    const host = { core, layer, files, cacheId, statement: layer.origin, progress: (): void => {} };
    await layer.load((saved, { changed }) =>
      createContent({ ...host, saved, changed, place: async () => reprojection }),
    );
    await layer.content?.built;
    if (layer.error) throw layer.error;
    follow();
  } catch (error) {
    const { reason = String(error) } = error as { reason?: string };
    if (!isAbort(error)) scan.warn(`it is shown as points, as its faces cannot be read: ${reason}`);
  }
}
