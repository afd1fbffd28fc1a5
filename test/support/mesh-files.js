/** Writes meshes and building models straight from their specifications. */
import { join } from 'node:path';
import { corpusPath } from './corpus.js';

export const modelPath = (name) => join(corpusPath('..'), 'reference', 'models', name);

const bytesOf = (array) => Buffer.from(array.buffer, array.byteOffset, array.byteLength);

/** The description of a glTF file with one primitive, and its buffer. `more` is merged in. */
export function gltfParts({ positions, indices, uvs }, more = {}) {
  const arrays = [Float32Array.from(positions), Uint32Array.from(indices)];
  if (uvs) arrays.push(Float32Array.from(uvs));
  let byteLength = 0;
  const bufferViews = arrays.map((array) => ({
    buffer: 0,
    byteOffset: (byteLength += array.byteLength) - array.byteLength,
    byteLength: array.byteLength,
  }));
  const [min, max] = [Math.min, Math.max].map((pick) =>
    [0, 1, 2].map((axis) =>
      arrays[0].reduce(
        (own, value, at) => (at % 3 === axis ? pick(own, value) : own),
        arrays[0][axis],
      ),
    ),
  );
  const accessors = [
    { bufferView: 0, componentType: 5126, type: 'VEC3', count: positions.length / 3, min, max },
    { bufferView: 1, componentType: 5125, type: 'SCALAR', count: indices.length },
    ...(uvs ? [{ bufferView: 2, componentType: 5126, type: 'VEC2', count: uvs.length / 2 }] : []),
  ];
  const attributes = { POSITION: 0, ...(uvs && { TEXCOORD_0: 2 }) };
  const json = {
    asset: { version: '2.0' },
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    meshes: [{ primitives: [{ attributes, indices: 1, material: more.materials && 0 }] }],
    buffers: [{ byteLength }],
    ...{ bufferViews, accessors },
    ...more,
  };
  return { json, buffer: Buffer.concat(arrays.map(bytesOf)) };
}

export function glbFile(mesh, more) {
  const { json, buffer } = gltfParts(mesh, more);
  const text = JSON.stringify(json);
  const padded = Buffer.from(text.padEnd(4 * Math.ceil(text.length / 4)));
  const words = (...values) => bytesOf(Uint32Array.from(values));
  return Buffer.concat([
    words(0x46546c67, 2, 28 + padded.length + buffer.length, padded.length, 0x4e4f534a),
    ...[padded, words(buffer.length, 0x004e4942), buffer],
  ]);
}

/** Rolling ground of `2 * cells ** 2` triangles, 100 units across, with y up. */
export function hillMesh(cells) {
  const side = cells + 1;
  const positions = new Float32Array(3 * side * side);
  const indices = new Uint32Array(6 * cells * cells);
  for (let row = 0, at = 0; row < side; row++) {
    for (let column = 0; column < side; column++) {
      const [x, z] = [(100 * column) / cells, (100 * row) / cells];
      const y = 4 * Math.sin(x / 9) * Math.cos(z / 7) + 0.2 * Math.sin(2 * x + z);
      const first = side * row + column;
      positions.set([x, y, z], 3 * first);
      if (row === cells || column === cells) continue;
      indices.set([first, first + side, first + 1, first + 1, first + side, first + side + 1], at);
      at += 6;
    }
  }
  return { positions, indices };
}

/** A wall 4 m by 0.2 m by 3 m, from (1, 2, 0) m, in millimetres. `extra` lines are added. */
export const ifcWall = (schema, extra = '') => `ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('${schema}'));
ENDSEC;
DATA;
#1=IFCPROJECT('0000000000000000000001',$,'P',$,$,$,$,(#6),#3);
#2=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);
#3=IFCUNITASSIGNMENT((#2));
#4=IFCCARTESIANPOINT((0.,0.,0.));
#5=IFCAXIS2PLACEMENT3D(#4,$,$);
#6=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,#5,$);
#7=IFCCARTESIANPOINT((3000.,2100.));
#8=IFCAXIS2PLACEMENT2D(#7,$);
#9=IFCRECTANGLEPROFILEDEF(.AREA.,$,#8,4000.,200.);
#10=IFCDIRECTION((0.,0.,1.));
#11=IFCEXTRUDEDAREASOLID(#9,#5,#10,3000.);
#12=IFCSHAPEREPRESENTATION(#6,'Body','SweptSolid',(#11));
#13=IFCPRODUCTDEFINITIONSHAPE($,$,(#12));
#14=IFCLOCALPLACEMENT($,#5);
#15=IFCWALL('0000000000000000000002',$,'<b>S\\X2\\00FC\\X0\\d</b>',$,$,#14,#13,$${schema === 'IFC4' ? ',$' : ''});
#16=IFCBUILDINGSTOREY('0000000000000000000003',$,'Ground',$,$,#14,$,$,.ELEMENT.,0.);
#17=IFCRELCONTAINEDINSPATIALSTRUCTURE('0000000000000000000004',$,$,$,(#15),#16);
#18=IFCPROPERTYSINGLEVALUE('FireRating',$,IFCLABEL('F90'),$);
#19=IFCPROPERTYSINGLEVALUE('LoadBearing',$,IFCBOOLEAN(.T.),$);
#20=IFCPROPERTYSET('0000000000000000000005',$,'Pset_WallCommon',$,(#18,#19));
#21=IFCRELDEFINESBYPROPERTIES('0000000000000000000006',$,$,$,(#15),#20);
${extra}
ENDSEC;
END-ISO-10303-21;
`;
