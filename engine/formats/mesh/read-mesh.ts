/** Reads a mesh or a building model into triangles. Each format's reader loads on first use. */
import { centreOf } from '../../base/box.ts';
import { isIdentity, transformBox, transformPositions } from '../../base/matrices.ts';
import { isAbort, messageOf, ScanError } from '../../base/scan-error.ts';
import type { SourceRef } from '../../io/byte-source.ts';
import { bytesOfBlob, readFileSet } from '../../io/file-set.ts';
import type { FileSet } from '../../io/file-set.ts';
import { tooLarge } from '../../io/http-download.ts';
import { extensionOf } from '../../io/model-references.ts';
import { fileNameOf } from '../../io/siblings.ts';
import { changedPoint } from '../axis-change.ts';
import type { ScanStatement, UpAxis } from '../statement.ts';
import { resolveStatement } from '../worker/stated-scan.ts';
import { matrixOfMap, transformedNormals } from './geometry.ts';
import type { MeshReader } from './mesh-input.ts';
import { withSoundTriangles } from './sound-triangles.ts';
import { MAX_MESH_BYTES } from './spec/mesh.ts';
import type { Mesh } from './spec/mesh.ts';

const gltf = async (): Promise<MeshReader> => (await import('./gltf.ts')).readGltf;

const READERS = new Map<string, () => Promise<MeshReader>>([
  ['gltf', gltf],
  ['glb', gltf],
  ['obj', async () => (await import('./obj.ts')).readObj],
  ['stl', async () => (await import('./stl.ts')).readStl],
  ['ply', async () => (await import('./ply-faces.ts')).readPlyFaces],
  ['ifc', async () => (await import('../ifc/ifc.ts')).readIfc],
]);

/** No model is this many metres above or below its datum, but northings are. */
const NO_HEIGHT = 100_000;

/** glTF has y up, but programs that write map coordinates often keep them as they are. */
function usualUpOf(format: string, { bounds }: Mesh): { up: UpAxis; note?: string } {
  if (!format.startsWith('gl')) return { up: 'z' };
  const [, y, z] = centreOf(bounds).map(Math.abs);
  if (y < NO_HEIGHT || z > NO_HEIGHT / 10) return { up: 'y' };
  return { up: 'z', note: 'its y looks like a northing, so z is taken to be up' };
}

async function stated(mesh: Mesh, files: FileSet, statement: ScanStatement): Promise<Mesh> {
  const { up, note } = statement.up ? { up: statement.up } : usualUpOf(files.format, mesh);
  const warnings = note ? [...mesh.warnings, note] : [...mesh.warnings];
  const resolve = (crs?: string): ReturnType<typeof resolveStatement> =>
    resolveStatement(mesh, { ...statement, crs, up });
  const { crs = mesh.crs, change } =
    statement.crs || mesh.crs || !files.projection
      ? await resolve(statement.crs)
      : await resolve(files.projection).catch((error: Error) => {
          warnings.push(`its .prj file is not used: ${error.message}`);
          return resolve();
        });
  const located = { ...mesh, crs, metresPerUnit: crs ? undefined : mesh.metresPerUnit, warnings };
  const matrix = matrixOfMap((vector) => changedPoint(vector, change));
  if (isIdentity(matrix)) return located;
  return {
    ...located,
    positions: transformPositions(matrix, mesh.positions),
    normals: mesh.normals && transformedNormals(mesh.normals, matrix, 4),
    bounds: transformBox(matrix, mesh.bounds),
  };
}

export async function readMesh(
  files: FileSet,
  statement: ScanStatement,
  signal: AbortSignal,
  onProgress?: (fraction: number) => void,
): Promise<Mesh> {
  const { name, file, format } = files;
  const load = READERS.get(format);
  if (!load) throw new ScanError(name, 'this is not a mesh or a building model', 'unsupported');
  if (file.size > MAX_MESH_BYTES) throw tooLarge(name, MAX_MESH_BYTES + 1);
  if (file.size === 0) throw new ScanError(name, 'the file is empty', 'empty');
  const [read, bytes] = await Promise.all([load(), bytesOfBlob(file)]);
  async function pause(fraction: number): Promise<void> {
    onProgress?.(fraction);
    await new Promise((resolve) => setTimeout(resolve));
    signal.throwIfAborted();
  }
  try {
    const mesh = withSoundTriangles(await read({ files, bytes, pause }));
    if (mesh.indices.length > 0) return await stated(mesh, files, statement);
    throw new ScanError(name, ['it has no triangles', ...mesh.warnings].join('; '), 'empty');
  } catch (error) {
    if (error instanceof ScanError || isAbort(error)) throw error;
    const message = messageOf(error);
    // The readers here say what is wrong in a clause. Libraries write a sentence, or just fail.
    if (!/^[a-z]+ /.test(message) || error instanceof TypeError)
      throw new ScanError(name, `it is damaged (${message.split('\n')[0]})`);
    throw new ScanError(name, message, error instanceof RangeError ? 'unsupported' : 'invalid');
  }
}

/** Like `readMesh`, for a use that needs no images. */
export async function readMeshSource(
  source: SourceRef,
  statement: ScanStatement,
  signal: AbortSignal,
): Promise<Mesh> {
  const wanted = (path: string): boolean => !/\.(png|jpe?g|webp|avif|ktx2|tiff?|bmp)$/i.test(path);
  const files = await readFileSet(source, extensionOf(fileNameOf(source)), { signal, wanted });
  return readMesh(files, statement, signal);
}
