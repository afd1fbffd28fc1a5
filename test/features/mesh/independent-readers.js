/** The reference models as three.js and IfcOpenShell read them, with z up. */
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

/** The triangles, area and bounds of each class, by IfcOpenShell 0.8.4 with `use-world-coords`. */
export const BY_IFCOPENSHELL = {
  'AC20-FZK-Haus.ifc': {
    IfcBeam: [48, 22.483, [-0.5, 0.191, 2.26], [12.5, 9.809, 6.087]],
    IfcDoor: [1912, 35.0, [0.16, 0.12, 0], [7.51, 5.85, 2.375]],
    IfcMember: [504, 129.275, [-0.5, -0.5, 2.911], [12.5, 10.5, 6.272]],
    IfcRailing: [7776, 3.113, [7.328, 1.257, 2.7], [11.7, 4.09, 3.7]],
    IfcSlab: [68, 807.633, [-0.5, -0.5, -0.2], [12.5, 10.5, 6.318]],
    IfcStair: [2614, 7.692, [6.718, 2.243, 0], [8.315, 3.952, 3.56]],
    IfcWallStandardCase: [2040, 492.417, [0, 0, 0], [12, 10, 6.087]],
    IfcWindow: [6644, 71.577, [0.095, 0.12, 0.8], [11.885, 9.88, 4.5]],
  },
  'IfcOpenHouse_IFC4.ifc': {
    IfcDoor: [48, 5.54, [4.76, 1.1, 0], [4.84, 2.1, 2.2]],
    IfcFooting: [12, 172.532, [-5.05, -0.23, -2], [5.05, 5.23, 0]],
    IfcMember: [240, 12.132, [-4.9, -0.045, 0.4], [3.93, 1.815, 2]],
    IfcPlate: [60, 24.166, [-4.86, -0.005, 0.49], [3.84, 1.725, 1.91]],
    IfcSlab: [24, 186.194, [-5.1, -0.4, 2.52], [5.1, 5.4, 5.78]],
    IfcStairFlight: [20, 2.46, [5.05, 1, -0.4], [5.55, 2.2, 0]],
    IfcWallStandardCase: [124, 212.313, [-5, -0.18, 0], [5, 5.18, 5.5]],
  },
};
