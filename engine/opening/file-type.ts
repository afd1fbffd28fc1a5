/** How a feature opens files that are not scans. `engine/file-types.ts` lists the types. */
import type { Vec3 } from '../base/box.ts';
import type { Core } from '../core.ts';
import type { ScanLocation } from '../crs/georeference.ts';
import type { Reprojection } from '../crs/reprojection.ts';
import type { ScanStatement } from '../formats/statement.ts';
import type { DroppedFile } from '../io/dropped-files.ts';
import type { FileSet } from '../io/file-set.ts';
import type { FileLayer } from './file-layer.ts';
import type { LayerContent } from '../scene/layer.ts';

export interface FileType {
  /** The `type` of its layers. */
  readonly type: string;
  /** In lower case, without the dot. */
  readonly extensions: readonly string[];
  /** Takes a file of another extension by its name. */
  readonly names?: RegExp;
  /** Takes a file with one of these extensions once it has turned out to hold no points. */
  readonly withoutPoints?: readonly string[];
  /** Takes a dropped file, given all that were dropped. */
  claims?(file: DroppedFile, dropped: readonly DroppedFile[]): Promise<boolean>;
  /** Dropped files that belong to a file of this type, and so are not opened by themselves. */
  readonly companions?: RegExp;
  load(): Promise<FileLayerModule>;
}

export interface FileLayerModule {
  createContent(host: FileLayerHost): Promise<FileContent>;
}

export interface FileLayerHost {
  readonly core: Core;
  /** For `warn`, `signal`, `name` and the placement. */
  readonly layer: FileLayer;
  readonly files: FileSet;
  readonly statement: ScanStatement;
  /** What the content's `save` gave, if the layer comes from a saved scene. It is untrusted. */
  readonly saved: unknown;
  /** The entry that the files are, or are about to be, cached under. */
  readonly cacheId?: string;
  changed(): void;
  progress(fraction: number): void;
  /** Fits the layer into the scene's coordinate system, and says how to convert its positions. */
  place(location: ScanLocation): Promise<Reprojection | undefined>;
}

export interface FileContent extends LayerContent {
  /** The layer is drawn meanwhile, but its state is `building` until this resolves. */
  readonly built?: Promise<void>;
  /** The faces of a scan step aside for its points. */
  readonly hidden?: boolean;
  /** Batches of the segments in which the plane through `point` cuts it. Profiles use this. */
  cut?(point: Vec3, normal: Vec3): Iterable<readonly (readonly [Vec3, Vec3])[]>;
}
