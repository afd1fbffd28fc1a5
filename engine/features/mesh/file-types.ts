import type { FileType } from '../../opening/file-type.ts';

const load: FileType['load'] = () => import('./load-mesh.ts');

export const meshFiles: FileType = {
  type: 'mesh',
  extensions: ['glb', 'gltf', 'obj', 'stl'],
  companions: /\.(mtl|bin|png|jpe?g|webp|avif|ktx2|tiff?|tga|bmp)$/i,
  load,
};

export const ifcFiles: FileType = { type: 'ifc', extensions: ['ifc'], load };
