/** The reference models as three.js reads them, with z up. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { BufferAttribute, BufferGeometry, Matrix4, Vector3 } from 'three';
import { MeshoptDecoder } from 'three/addons/libs/meshopt_decoder.module.js';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { OBJLoader } from 'three/addons/loaders/OBJLoader.js';
import { PLYLoader } from 'three/addons/loaders/PLYLoader.js';

/** three's own DRACOLoader needs a Web Worker. */
const dracoLoader = {
  preload() {},
  async decodeDracoFile(buffer, done, ids) {
    const draco = await createRequire(import.meta.url)('draco3d').createDecoderModule({});
    const [decoder, mesh, values] = [
      new draco.Decoder(),
      new draco.Mesh(),
      new draco.DracoFloat32Array(),
    ];
    decoder.DecodeArrayToMesh(new Int8Array(buffer), buffer.byteLength, mesh);
    decoder.GetAttributeFloatForAllPoints(
      mesh,
      decoder.GetAttributeByUniqueId(mesh, ids.position),
      values,
    );
    const face = new draco.DracoInt32Array();
    const indices = Array.from({ length: mesh.num_faces() }, (_, at) => {
      decoder.GetFaceFromMesh(mesh, at, face);
      return [0, 1, 2].map((corner) => face.GetValue(corner));
    });
    const positions = new Float32Array(values.size()).map((_, at) => values.GetValue(at));
    done(
      new BufferGeometry()
        .setAttribute('position', new BufferAttribute(positions, 3))
        .setIndex(indices.flat()),
    );
  },
};

/** Three corners for each triangle, as one geometry. */
export async function readWithThree(path) {
  const bytes = new Uint8Array(readFileSync(path));
  if (path.endsWith('.ply')) return new PLYLoader().parse(bytes.buffer).toNonIndexed();
  const isGltf = path.endsWith('.glb');
  const loader = new GLTFLoader().setMeshoptDecoder(MeshoptDecoder).setDRACOLoader(dracoLoader);
  loader.register(() => ({ name: 'no-images', loadTexture: async () => null }));
  const scene = isGltf
    ? (await loader.parseAsync(bytes.buffer, '')).scene
    : new OBJLoader().parse(new TextDecoder().decode(bytes));
  const upright = new Matrix4().makeRotationX(isGltf ? Math.PI / 2 : 0);
  const corners = [];
  scene.updateMatrixWorld();
  scene.traverse(({ isMesh, geometry, matrixWorld }) => {
    const { index, attributes } = geometry ?? {};
    for (let at = 0; isMesh && at < (index ?? attributes.position).count; at++) {
      const corner = new Vector3().fromBufferAttribute(attributes.position, index?.getX(at) ?? at);
      corners.push(...corner.applyMatrix4(matrixWorld).applyMatrix4(upright));
    }
  });
  return new BufferGeometry().setAttribute(
    'position',
    new BufferAttribute(Float64Array.from(corners), 3),
  );
}
