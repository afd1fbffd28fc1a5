/** One entry for each feature that opens files which are not scans. Each loads on first use. */
import { photographFiles } from './features/photographs/file-type.ts';
import type { FileType } from './opening/file-type.ts';

export const FILE_TYPES: readonly FileType[] = [
  {
    type: 'mesh',
    extensions: ['glb', 'gltf', 'obj', 'stl'],
    companions: /\.(mtl|bin|png|jpe?g|webp|avif|ktx2|tiff?|tga|bmp)$/i,
    load: () => import('./features/mesh/load-mesh.ts'),
  },
  { type: 'ifc', extensions: ['ifc'], load: () => import('./features/mesh/load-mesh.ts') },
  photographFiles,
  {
    type: 'drawing',
    extensions: ['dxf', 'geojson', 'shp'],
    companions: /\.(dbf|shx|cpg|sbn|sbx|qix|qpj|qmd|shp\.xml)$/i,
    load: () => import('./features/drawing/open-drawing.ts'),
  },
];
