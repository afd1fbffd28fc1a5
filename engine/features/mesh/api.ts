/** Meshes and building models, which `Viewer.open` opens. See `docs/models.md`. */
import { FileLayer } from '../../opening/file-layer.ts';
import type { Dataset } from '../../scene/dataset.ts';
import type { SceneLayer } from '../../scene/scene-layer.ts';

/** How a mesh or a building model is shown. Saved scenes keep it. */
export interface MeshStyle {
  /** From 0 to 1. Below 1, what lies behind shows through. */
  readonly opacity: number;
  /** Draws only the edges of the triangles. */
  readonly wireframe: boolean;
  /** For a PLY file with faces: draws its vertices, as a scan, in place of the faces. */
  readonly asPoints: boolean;
  readonly hiddenStoreys: readonly string[];
  /** IFC classes, such as `IfcRoof`. */
  readonly hiddenTypes: readonly string[];
}

/** What a layer of the type `mesh` or `ifc`, or the scan of a PLY file with faces, also has. */
export interface MeshView {
  readonly triangles: number;
  /** Those of a building model that have elements, lowest first. */
  readonly storeys: readonly string[];
  /** The IFC classes of its elements. */
  readonly types: readonly string[];
  readonly style: MeshStyle;
  setStyle(change: Partial<MeshStyle>): void;
}

/** Undefined for any other layer, and for one that is still being read or has failed. */
export function meshOf(layer: Dataset): MeshView | undefined {
  const own = (layer as SceneLayer).faces ?? layer;
  const isMesh = own instanceof FileLayer && own.drawable && /^(mesh|ifc)$/.test(own.type);
  return isMesh ? (own.content as unknown as MeshView) : undefined;
}
