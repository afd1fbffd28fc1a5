import type { FileType } from '../../opening/file-type.ts';

export const drawingFiles: FileType = {
  type: 'drawing',
  extensions: ['dxf', 'geojson', 'shp'],
  companions: /\.(dbf|shx|cpg|sbn|sbx|qix|qpj|qmd|shp\.xml)$/i,
  load: () => import('./open-drawing.ts'),
};
