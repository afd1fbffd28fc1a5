import { placing } from '../../engine/crs/georeference.ts';

/** Where `placing` puts a scan, without its scale. */
export async function georeference(scan, scene) {
  const { frame, reprojection, warning } = await placing(scan, scene);
  return { frame, reprojection, warning };
}
