/** The state of a point dataset, as plain immutable values. */
import type { Box } from '../base/box.ts';
import type { Projector, Reprojection } from '../crs/reprojection.ts';
import type { RecordLayout } from '../formats/records.ts';
import type { SourceRef } from '../io/byte-source.ts';
import type { EditedTree, EditLog, Tally, TargetedStep } from '../points/edits/edit-log.ts';
import type { Hierarchy } from '../points/hierarchy.ts';
import type { LightCorrection } from '../reading/light-correction.ts';
import type { VertexBlock } from '../reading/vertex-layout.ts';
import type { Contents, Style } from './appearance.ts';
import type { EditWriter } from './edit-writer.ts';
import type { LayerFacts } from './scene-layer.ts';

export interface SceneTree {
  /** Unique among all trees that the scene has held. */
  readonly id: number;
  readonly ref: EditedTree;
  readonly hierarchy: Hierarchy;
}

/** Real points of a scan, both as they are drawn and as they were read. */
export interface DraftSample {
  /** Already reprojected. */
  readonly block: VertexBlock;
  readonly rows: Uint8Array;
  /** Names the view that it was taken for. Absent for the even sample, which the overview holds. */
  readonly viewKey?: object;
}

/** Samples of a scan, which are drawn until its tree is built. */
export interface Draft extends Contents {
  readonly points: number;
  /** In the scan's own coordinates. */
  readonly focus: Box;
  readonly layout: RecordLayout;
  /** Within one generation, samples are only ever appended. */
  readonly samples: readonly DraftSample[];
  /** The block of each sample. */
  readonly blocks: readonly VertexBlock[];
}

export interface DatasetFacts extends LayerFacts {
  /** Where it was opened from, unless that was the cache. */
  readonly source?: SourceRef;
  /** Trees may be appended without restarting the picture. */
  readonly trees: readonly SceneTree[];
  /** Goes up whenever trees are replaced by others with the same points. */
  readonly generation: number;
  readonly draft?: Draft;
  readonly edits: EditLog;
  /** The last count of the points that the edits leave. Its bounds hold only for its own log. */
  readonly tally?: Tally & { readonly edits: EditLog };
  /** Stores its edits. Absent if there is nowhere to keep them. */
  readonly editWriter?: EditWriter;
  /** Why it must not be edited: its stored edits could not all be read. */
  readonly editsFault?: string;
  /** Steps that highlight selections. They change only the picture. */
  readonly marking?: readonly TargetedStep[];
  readonly style: Style;
  /** What evens out the light of its trees in the picture, by their ids. */
  readonly light?: ReadonlyMap<number, LightCorrection>;
  /** From the scan's own coordinates to the scene's system. */
  readonly reprojection?: Reprojection;
  readonly projector?: Projector;
}
