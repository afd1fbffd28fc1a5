/** IFC 2x3 and 4 as STEP text. web-ifc makes the triangles; spaces and openings have none. */
import { multiply } from '../../base/matrices.ts';
import { checkTriangleCount, joinGeometries, matrixOfMap } from '../mesh/geometry.ts';
import { transformedNormals, transformedPositions } from '../mesh/geometry.ts';
import type { MeshInput } from '../mesh/mesh-input.ts';
import type { Geometry, Material, MeshContents, PickedElement } from '../mesh/spec/mesh.ts';
import { IfcElements } from './elements.ts';
import { IfcModel } from './ifc-model.ts';
import { mapConversionOf } from './map-conversion.ts';

/** web-ifc turns a model so that y is up. */
const Z_UP = matrixOfMap(([x, y, z]) => [x, -z, y]);
/** A position, and then a normal. */
const VERTEX_NUMBERS = 6;
/** Even the clearest glass can be seen. */
const LEAST_OPACITY = 0.15;

export async function readIfc({ bytes, pause }: MeshInput): Promise<MeshContents> {
  const textAt = (start: number, end?: number): string =>
    new TextDecoder().decode(bytes.subarray(start, end));
  if (!textAt(0, 1024).includes('ISO-10303-21'))
    throw new Error('this is not an IFC file in STEP text');
  const isWhole = textAt(-4096).includes('END-ISO-10303-21');
  const warnings = isWhole ? [] : ['it ends early, so elements may be missing'];
  const model = await IfcModel.open(bytes);
  await pause(0.2);
  const { matrix: mapFromModel, crs } = await mapConversionOf(model, warnings);
  const described = new IfcElements(model);
  await pause(0.4);

  const { api } = model;
  const mapFromMesh = multiply(mapFromModel, Z_UP);
  const pieces: Geometry[] = [];
  const ids: number[] = [];
  const materials: Material[] = [];
  const materialNumbers = new Map<string, number>();
  let triangles = 0;
  api.StreamAllMeshes(model.id, ({ expressID, geometries }) => {
    for (let at = 0; at < geometries.size(); at++) {
      const { color, geometryExpressID, flatTransformation } = geometries.get(at);
      const shape = api.GetGeometry(model.id, geometryExpressID);
      const vertices = api.GetVertexArray(shape.GetVertexData(), shape.GetVertexDataSize());
      const indices = api.GetIndexArray(shape.GetIndexData(), shape.GetIndexDataSize());
      shape.delete();
      checkTriangleCount((triangles += indices.length / 3));
      const colour = [color.x, color.y, color.z, Math.max(LEAST_OPACITY, color.w)] as const;
      if (!materialNumbers.has(colour.join()))
        materialNumbers.set(colour.join(), materials.push({ colour }) - 1);
      const matrix = multiply(mapFromMesh, flatTransformation);
      const material = materialNumbers.get(colour.join())!;
      pieces.push({
        positions: transformedPositions(vertices, matrix, VERTEX_NUMBERS),
        normals: transformedNormals(vertices.subarray(3), matrix, VERTEX_NUMBERS),
        indices,
        parts: [{ triangles: indices.length / 3, material, element: ids.length }],
      });
    }
    if (geometries.size() > 0) ids.push(expressID);
  });
  await pause(0.9);
  const elements: PickedElement[] = ids.map((id) => described.describe(id));
  api.CloseModel(model.id);
  const { storeys } = described;
  const geometry = joinGeometries(pieces);
  return { ...geometry, materials, images: [], elements, storeys, crs, metresPerUnit: 1, warnings };
}
