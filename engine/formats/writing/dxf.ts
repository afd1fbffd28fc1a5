/** Writes DXF of release 12, which every CAD program reads. */
import type { Vec3 } from '../../base/box.ts';

/** Group codes and their values, one to a line. */
export const dxfOf = (...items: (string | number)[]): string => `${items.join('\n')}\n`;

/** A line break would end the value; %, ^ and \ start codes; the file is ASCII. */
export const dxfText = (text: string): string =>
  text
    .replace(/\p{Cc}/gu, ' ')
    .slice(0, 250)
    .replace(/%(?=%)|[\\^]|[^ -~]/g, (character) => {
      return `\\U+${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`;
    });

/** What comes before the entities. `layers` has the number of each layer's colour. */
export function dxfStart(layers: Readonly<Record<string, number>>, unitCode = 0): string {
  const entries = Object.entries(layers).map(([name, colour]) =>
    dxfOf(0, 'LAYER', 2, name, 70, 0, 62, colour, 6, 'CONTINUOUS'),
  );
  return [
    dxfOf(0, 'SECTION', 2, 'HEADER', 9, '$ACADVER', 1, 'AC1009', 9, '$INSUNITS', 70, unitCode),
    dxfOf(0, 'ENDSEC', 0, 'SECTION', 2, 'TABLES', 0, 'TABLE', 2, 'LTYPE', 70, 1),
    dxfOf(0, 'LTYPE', 2, 'CONTINUOUS', 70, 0, 3, 'Solid line', 72, 65, 73, 0, 40, 0, 0, 'ENDTAB'),
    dxfOf(0, 'TABLE', 2, 'LAYER', 70, entries.length),
    ...entries,
    dxfOf(0, 'ENDTAB', 0, 'ENDSEC', 0, 'SECTION', 2, 'ENTITIES'),
  ].join('');
}

export const DXF_END = dxfOf(0, 'ENDSEC', 0, 'EOF');

const entityAt = (type: string, layer: string, [x, y, z]: Vec3): string =>
  `0\n${type}\n8\n${layer}\n10\n${x}\n20\n${y}\n30\n${z}\n`;

export const dxfPoint = (layer: string, position: Vec3): string =>
  entityAt('POINT', layer, position);

export const dxfLabel = (layer: string, position: Vec3, height: number, text: string): string =>
  entityAt('TEXT', layer, position) + dxfOf(40, height, 1, dxfText(text));

const [SPATIAL, SPATIAL_VERTEX] = [8, 32];

/** A level line becomes a 2D polyline at its height, which CAD programs can offset and hatch. */
export function dxfPolyline(layer: string, vertices: readonly Vec3[], isClosed: boolean): string {
  const level = vertices[0][2];
  const isLevel = vertices.every(([, , z]) => z === level);
  const flags = isLevel ? '' : dxfOf(70, SPATIAL_VERTEX);
  return [
    entityAt('POLYLINE', layer, [0, 0, isLevel ? level : 0]),
    dxfOf(66, 1, 70, Number(isClosed) + (isLevel ? 0 : SPATIAL)),
    ...vertices.map((vertex) => entityAt('VERTEX', layer, vertex) + flags),
    dxfOf(0, 'SEQEND', 8, layer),
  ].join('');
}
