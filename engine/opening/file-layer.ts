import type { Matrix } from '../base/matrices.ts';
import { isOnEarth } from '../crs/crs-text.ts';
import type { Crs } from '../crs/crs.ts';
import { statementOf } from '../formats/statement.ts';
import type { SourceRef } from '../io/byte-source.ts';
import type { FileSet } from '../io/file-set.ts';
import { CustomLayer } from '../scene/custom-layer.ts';
import type { SavedFile, SavedLayer } from '../scene/custom-layer.ts';
import type { DatasetState } from '../scene/dataset.ts';
import type { FileContent } from './file-type.ts';
import type { LayerGeometry, LayerOwner } from '../scene/scene-layer.ts';

/** A layer that comes from a file: a mesh, a building model or a drawing. */
export class FileLayer extends CustomLayer {
  readonly format: string;
  /** Absent if it comes from the cache, or its file is missing. */
  source?: SourceRef;
  /** Present once they have been read. */
  files?: FileSet;
  crs?: Crs;
  #built = false;

  constructor(owner: LayerOwner, slot: number, saved: SavedLayer, file: SavedFile) {
    super(owner, slot, saved);
    this.format = file.format;
    this.origin = { ...statementOf(file), url: file.url, cacheId: file.cacheId };
  }

  override get content(): FileContent | undefined {
    return super.content;
  }

  /** Its content is complete, and its files are cached if they can be. */
  finish(cacheId: string | undefined): void {
    this.#built = true;
    if (this.state !== 'failed') this.update({ state: 'ready', progress: undefined, cacheId });
  }

  override save(): SavedLayer {
    const { format, origin } = this;
    const cacheId = this.facts.cacheId ?? origin.cacheId;
    const url = /^https?:/.test(origin.url ?? '') ? origin.url : undefined;
    return { ...super.save(), file: { format, url, cacheId, ...statementOf(origin) } };
  }

  protected override get stateWhenDrawable(): DatasetState {
    return this.#built ? 'ready' : 'building';
  }

  protected override derive(matrix: Matrix): LayerGeometry {
    return { ...super.derive(matrix), georeferenced: Boolean(this.crs && isOnEarth(this.crs)) };
  }
}
