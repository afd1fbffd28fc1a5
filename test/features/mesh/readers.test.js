import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Box3, Triangle, Vector3 } from 'three';
import { describe, expect, test } from 'vitest';
import { readMesh, readMeshSource } from '../../../engine/formats/mesh/read-mesh.ts';
import { readFileSet, referredSource } from '../../../engine/io/file-set.ts';
import { referredFiles } from '../../../engine/io/node/referred-files.ts';
import { temporaryFolder } from '../../support/command.js';
import { corpusPath, hasCorpus } from '../../support/corpus.js';
import { glbFile, gltfParts, ifcWall, modelPath } from '../../support/mesh-files.js';
import { BY_IFCOPENSHELL, readWithThree } from './independent-readers.js';

const { signal } = new AbortController();
const folder = temporaryFolder();

async function read(name, content, others = {}, statement = {}) {
  const siblings = new Map(Object.entries(others).map(([path, own]) => [path, new Blob([own])]));
  const source = { kind: 'blob', name, blob: new Blob([content]), siblings };
  return readMesh(await readFileSet(source, name.split('.').at(-1), { signal }), statement, signal);
}

const readPath = (path) =>
  readMeshSource({ kind: 'blob', name: path, blob: new Blob([readFileSync(path)]) }, {}, signal);

const near = (min, max, digits = 6) => ({
  min: [...min].map((value) => expect.closeTo(value, digits)),
  max: [...max].map((value) => expect.closeTo(value, digits)),
});

function areaOf({ positions, indices }) {
  let area = 0;
  for (let at = 0; at < indices.length; at += 3) {
    const edge = (to) =>
      [0, 1, 2].map(
        (axis) => positions[3 * indices[at + to] + axis] - positions[3 * indices[at] + axis],
      );
    const [e, f] = [edge(1), edge(2)];
    area += Math.hypot(...[0, 1, 2].map((i) => e[i] * f[(i + 1) % 3] - e[(i + 1) % 3] * f[i])) / 2;
  }
  return area;
}

const TRIANGLE = { positions: [0, 0, 0, 1, 0, 0, 0, 2, -3], indices: [0, 1, 2] };

describe.runIf(hasCorpus)('real files', () => {
  const paths = ['143.glb', 'BoxTextured_meshopt.glb', 'pirate.glb', 'pirate.obj'];
  test.for([...paths, 'ply/ankylosaurus_ascii.ply', 'ply/ankylosaurus_big_endian.ply'])(
    '%s has the triangles and bounds that three.js finds',
    async (name) => {
      const path = name.endsWith('.ply') ? corpusPath(name) : modelPath(name);
      const [mesh, geometry] = [await readPath(path), await readWithThree(path)];
      const { array, count } = geometry.attributes.position;
      geometry.computeBoundingBox();
      expect(mesh.indices.length).toBe(count);
      expect(mesh.bounds).toEqual(near(geometry.boundingBox.min, geometry.boundingBox.max, 4));
      const area = areaOf({ positions: array, indices: new Uint32Array(count).map((_, at) => at) });
      expect(areaOf(mesh) / area).toBeCloseTo(1, 3);
    },
  );

  test.for(['AC20-FZK-Haus.ifc', 'IfcOpenHouse_IFC4.ifc'])(
    '%s has every wall, door and window of its text',
    async (name) => {
      const [mesh, text] = [
        await readPath(modelPath(name)),
        readFileSync(modelPath(name), 'latin1'),
      ];
      for (const type of ['IfcWallStandardCase', 'IfcDoor']) {
        const ids = [...text.matchAll(new RegExp(`${type}\\('([^']+)'`, 'gi'))].map(([, id]) => id);
        const found = mesh.elements.filter((own) => own.type === type);
        expect(found.map(({ globalId }) => globalId).sort()).toEqual(ids.sort());
        expect(found.every(({ storey }) => mesh.storeys.includes(storey))).toBe(true);
      }
      expect(mesh.warnings).toEqual([]);
    },
  );

  test.for(Object.entries(BY_IFCOPENSHELL))(
    '%s has the shapes of IfcOpenShell',
    async ([name, types]) => {
      const { positions, indices, elements, elementOfTriangle } = await readPath(modelPath(name));
      for (const [type, [triangles, area, min, max]] of Object.entries(types)) {
        const own = [...elementOfTriangle.keys()]
          .filter((at) => elements[elementOfTriangle[at]].type === type)
          .map((at) =>
            [0, 1, 2].map((corner) =>
              new Vector3().fromArray(positions, 3 * indices[3 * at + corner]),
            ),
          );
        // Two programs may cut a curved face into different triangles.
        expect(Math.abs(own.length / triangles - 1), type).toBeLessThan(0.01);
        expect(
          own.reduce((sum, corners) => sum + new Triangle(...corners).getArea(), 0),
          type,
        ).toBeCloseTo(area, 2);
        const box = new Box3().setFromPoints(own.flat());
        expect({ min: [...box.min], max: [...box.max] }, type).toEqual(near(min, max, 2));
      }
    },
  );
});

describe('glTF', () => {
  test('is turned upright, and keeps millimetres under a move to map coordinates', async () => {
    const nodes = [
      { translation: [512345.001, 300, -5412345.002], children: [1] },
      { mesh: 0, name: 'Altar' },
    ];
    const mesh = await read('a.glb', glbFile(TRIANGLE, { nodes }));
    expect(mesh.bounds).toEqual(
      near([512345.001, 5412345.002, 300], [512346.001, 5412348.002, 302]),
    );
    expect(mesh).toMatchObject({ metresPerUnit: 1, elements: [{ name: 'Altar' }] });
  });

  test('takes a stated up axis and unit', async () => {
    const mesh = await read(
      'a.glb',
      glbFile(TRIANGLE),
      {},
      { up: 'z', unit: 'mm', crs: 'EPSG:25832' },
    );
    expect(mesh.bounds).toEqual(near([0, 0, -0.003], [0.001, 0.002, 0]));
  });

  const textured = {
    materials: [{ pbrMetallicRoughness: { baseColorTexture: { index: 0 } } }],
    textures: [{ source: 0 }],
    images: [{ uri: 'maps/old%20wall.png' }],
  };
  const { json, buffer } = gltfParts({ ...TRIANGLE, uvs: [0, 0, 1, 0, 0, 1] }, textured);
  json.buffers[0].uri = 'a.bin';
  const text = JSON.stringify(json);

  test('finds its buffer and image, also where they were dropped without their folder', async () => {
    const mesh = await read('a.gltf', text, { 'a.bin': buffer, 'Old Wall.PNG': 'image' });
    expect(await mesh.images[0].blob.text()).toBe('image');
    expect(mesh.warnings).toEqual([]);
  });

  test('shows without its image and names it, but not without its buffer', async () => {
    const { warnings } = await read('a.gltf', text, { 'a.bin': buffer });
    expect(warnings).toEqual([expect.stringMatching(/old wall\.png.* not among the files/)]);
    await expect(read('a.gltf', text)).rejects.toThrow(/^a\.gltf: its buffer .a\.bin. is missing/);
  });

  test('cut off anywhere is refused by name', async () => {
    const whole = glbFile(TRIANGLE);
    for (const length of [0, 3, 10, 30, 200, whole.length - 30, whole.length - 1])
      await expect(read('a.glb', whole.subarray(0, length))).rejects.toThrow(/^a\.glb: \w/);
  });

  test('is refused with an unknown required extension, or nodes that nest too deep', async () => {
    const needing = glbFile(TRIANGLE, { extensionsRequired: ['X_new'] });
    await expect(read('a.glb', needing)).rejects.toThrow(/needs the extension .X_new/);
    const nodes = Array.from({ length: 300 }, (_, at) =>
      at < 299 ? { children: [at + 1] } : { mesh: 0 },
    );
    await expect(read('a.glb', glbFile(TRIANGLE, { nodes }))).rejects.toThrow(/nest over 256/);
  });

  test('loses only the triangles whose corners do not exist', async () => {
    const mesh = await read('a.glb', glbFile({ ...TRIANGLE, indices: [0, 1, 9, 0, 1, 2] }));
    expect([...mesh.indices]).toEqual([0, 1, 2]);
    expect(mesh.warnings).toEqual([expect.stringMatching(/^1 of its triangles/)]);
  });
});

describe('OBJ', () => {
  test('cuts a concave face by its outline, at map coordinates and with relative indices', async () => {
    const outline = [
      [2, 1],
      [1, 1],
      [1, 2],
      [0, 2],
      [0, 0],
      [2, 0],
    ];
    const lines = outline.map(([x, y]) => `v ${512345.001 + x} ${5412345.002 + y} 7`);
    const mesh = await read('a.obj', `${lines.join('\r\n')}\r\nf -6 -5 -4 \\\r\n -3 -2 -1`);
    expect(areaOf(mesh)).toBeCloseTo(3, 6);
    expect(mesh.bounds).toEqual(near([512345.001, 5412345.002, 7], [512347.001, 5412347.002, 7]));
  });

  test('takes colours and images from its materials, and a system from its .prj', async () => {
    const obj =
      'mtllib m/my a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0.25\nusemtl red\nf 1 2 3\nusemtl photo\nf 1/1 2/1 3/1';
    const mtl = 'newmtl red\nKd 1 0 0\nd 0.5\nnewmtl photo\nmap_Kd -s 1 1 1 ..\\t\\p 1.png';
    const others = {
      'm/my a.mtl': mtl,
      't/p 1.png': 'right',
      'u/p 1.png': 'wrong',
      'a.prj': 'EPSG:25832',
    };
    const { parts, materials, images, uvs, indices, crs } = await read('a.obj', obj, others);
    expect(materials[parts[0].material].colour).toEqual([1, 0, 0, 0.5]);
    expect(await images[materials[parts[1].material].image].blob.text()).toBe('right');
    expect(uvs[2 * indices[3] + 1]).toBe(0.75);
    expect(crs.epsg).toBe(25832);
  });
});

test('STL reads alike as text and as binary whose header begins with "solid"', async () => {
  const facet =
    'facet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 2 -3\nendloop\nendfacet\n';
  const binary = Buffer.alloc(134);
  binary.write('solid part');
  binary.writeUInt32LE(2, 80);
  TRIANGLE.positions.forEach((value, at) => binary.writeFloatLE(value, 96 + 4 * at));
  const [text, cut] = [
    await read('a.stl', `solid part\n${facet}endsolid`),
    await read('a.stl', binary),
  ];
  for (const mesh of [text, cut]) expect([...mesh.positions]).toEqual(TRIANGLE.positions);
  expect([text.warnings, cut.warnings]).toEqual([
    [],
    ['its header counts 2 triangles, but it holds 1'],
  ]);
});

test('PLY gives each corner its own texture coordinates', async () => {
  const ply = `ply\nformat ascii 1.0\ncomment TextureFile t.png\nelement vertex 4\nproperty double x\nproperty double y\nproperty double z
element face 2\nproperty list uchar int vertex_indices\nproperty list uchar float texcoord\nend_header
0 0 0\n1 0 0\n1 1 0\n0 1 0\n3 0 1 2 6 0 0 1 0 1 1\n3 0 2 3 6 0.5 0.25 1 1 0 1\n`;
  const mesh = await read('a.ply', ply, { 't.png': 'image' });
  const uvOf = (corner) => [...mesh.uvs.subarray(2 * mesh.indices[corner]).subarray(0, 2)];
  expect([areaOf(mesh), uvOf(0), uvOf(3), mesh.images.length]).toEqual([1, [0, 1], [0.5, 0.75], 1]);
});

describe('IFC', () => {
  test('gives metres with z up, and an element its name, storey and properties', async () => {
    const mesh = await read('a.ifc', ifcWall('IFC4'));
    expect(mesh.bounds).toEqual(near([1, 2, 0], [5, 2.2, 3], 5));
    expect(mesh.indices.length).toBe(36);
    expect(mesh.elements).toMatchObject([
      { name: '<b>Süd</b>', type: 'IfcWall', storey: 'Ground' },
    ]);
    expect(mesh.elements[0].properties).toEqual([
      { set: 'Pset_WallCommon', name: 'FireRating', value: 'F90' },
      { set: 'Pset_WallCommon', name: 'LoadBearing', value: 'true' },
    ]);
  });

  const conversion = (scale) => `#30=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);
#31=IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,#30);
#32=IFCMAPCONVERSION(#6,#31,512000.,5412000.,300.,0.,1.,${scale});`;
  const values = {
    Eastings: 512000,
    Northings: 5412000,
    OrthogonalHeight: 300,
    XAxisAbscissa: 0,
    XAxisOrdinate: 1,
  };
  const sets = `${Object.entries(values)
    .map(([name, value], at) => `#4${at}=IFCPROPERTYSINGLEVALUE('${name}',$,IFCREAL(${value}.),$);`)
    .join('\n')}
#50=IFCPROPERTYSET('0000000000000000000007',$,'ePSet_MapConversion',$,(#40,#41,#42,#43,#44));
#51=IFCPROPERTYSINGLEVALUE('Name',$,IFCLABEL('EPSG:25832'),$);
#52=IFCPROPERTYSET('0000000000000000000008',$,'ePSet_ProjectedCRS',$,(#51));`;
  test.for([
    ['IFC4', conversion('0.001')],
    ['IFC4', conversion('$')],
    ['IFC2X3', sets],
  ])('%s is put on the map, with its x axis to the north', async ([schema, extra]) => {
    const { bounds, crs } = await read('a.ifc', ifcWall(schema, extra));
    expect(bounds).toEqual(near([511997.8, 5412001, 300], [511998, 5412005, 303], 5));
    expect(crs.epsg).toBe(25832);
  });

  test('says that it is cut off, or that it is something else', async () => {
    const cut = await read('a.ifc', ifcWall('IFC4').split('#20=')[0]);
    expect(cut.warnings).toEqual([expect.stringMatching(/ends early/)]);
    await expect(read('a.ifc', '<html>')).rejects.toThrow('a.ifc: this is not an IFC file');
    await expect(read('a.ifc', 'ISO-10303-21;\n')).rejects.toThrow(/^a\.ifc: \w/);
  });
});

test('a reference never leads out of the folder of a URL or a path', () => {
  const source = { kind: 'url', name: 'a.obj', url: 'http://localhost/site/a.obj' };
  for (const path of ['../t.png', '/t.png', 'C:/maps/t.png', 'file:///t.png'])
    expect(referredSource(source, path).url).toBe('http://localhost/site/t.png');
  expect(() => referredSource(source, 'http://localhost/t.png')).toThrow('another site');

  mkdirSync(join(folder, 'site'));
  const files = {
    'private.png': '',
    'site/t.png': '',
    'site/unnamed.png': '',
    'site/a.obj': 'mtllib a.mtl',
    'site/a.mtl': 'map_Kd t.png\nmap_Kd ../private.png',
  };
  for (const [path, text] of Object.entries(files)) writeFileSync(join(folder, path), text);
  expect([...referredFiles(join(folder, 'site/a.obj')).keys()]).toEqual(['a.mtl', 't.png']);
});
