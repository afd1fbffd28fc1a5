/** The lines, points and texts that each type of DXF entity stands for. */
import { mat4 } from 'gl-matrix';
import type { Vec3 } from '../../../../base/box.ts';
import { transformPoint } from '../../../../base/matrices.ts';
import type { Matrix } from '../../../../base/matrices.ts';
import { addScaled, cross, normalise } from '../../../../base/vectors.ts';
import { PathKind } from '../../model/paths.ts';
import { bulgedLine, circleArc, ellipseArc, spline, sweepBetween } from './curves.ts';
import type { Entity } from './parse.ts';

export interface Shape {
  readonly kind: PathKind;
  readonly corners: readonly Vec3[];
  readonly label?: string;
}

/** `vertices` are the VERTEX entities that follow a POLYLINE. */
type ShapesOf = (entity: Entity, vertices: readonly Entity[]) => Shape[];

export const RADIANS_PER_DEGREE = Math.PI / 180;
const Polyline = { CLOSED: 1, SPATIAL: 8, GRID: 16, CLOSED_ACROSS: 32, FACES: 64 } as const;
const Vertex = { SPLINE_FRAME: 16, OF_MESH: 64 } as const;
const SYMBOLS: Record<string, string> = { d: '°', p: '±', c: '⌀', '%': '%' };

const normalOf = (entity: Entity): Vec3 =>
  normalise([entity.number(210), entity.number(220), entity.number(230, 1)]);

/** From the plane of a flat entity to the drawing, by DXF's arbitrary axis algorithm. */
export function planeOf(entity: Entity): Matrix {
  const z = normalOf(entity);
  const upright = Math.abs(z[0]) < 1 / 64 && Math.abs(z[1]) < 1 / 64;
  const x = normalise(cross(upright ? [0, 1, 0] : [0, 0, 1], z));
  return mat4.set([], ...x, 0, ...cross(z, x), 0, ...z, 0, 0, 0, 0, 1) as Matrix;
}

function inPlane(entity: Entity, corners: readonly Vec3[]): Vec3[] {
  const plane = planeOf(entity);
  return corners.map((corner) => transformPoint(plane, corner));
}

const line = (corners: readonly Vec3[]): Shape => ({ kind: PathKind.LINE, corners });
const ring = (corners: readonly Vec3[]): Shape => ({ kind: PathKind.RING, corners });
const pointsOf = (entity: Entity, code: number): Vec3[] =>
  entity.runs(code).map((run) => run.point(code));

function flatLine(
  entity: Entity,
  vertices: readonly Entity[],
  height: number,
  closed: boolean,
): Shape {
  const corners = vertices.map((vertex) => ({
    at: [vertex.number(10, NaN), vertex.number(20, NaN), height] as Vec3,
    bulge: vertex.number(42),
  }));
  return line(inPlane(entity, bulgedLine(corners, closed)));
}

/** The edges of a mesh whose later vertices are faces, which number the earlier ones from 1. */
function faces(vertices: readonly Entity[]): Shape[] {
  const isCorner = (vertex: Entity): boolean => (vertex.number(70) & Vertex.OF_MESH) !== 0;
  const corners = vertices.filter(isCorner).map((vertex) => vertex.point(10));
  return vertices
    .filter((vertex) => !isCorner(vertex))
    .map((face) => {
      const numbers = [71, 72, 73, 74].map((code) => Math.abs(face.number(code))).filter(Boolean);
      return ring(numbers.map((number) => corners[number - 1] ?? [NaN, NaN, NaN]));
    });
}

function grid(entity: Entity, corners: readonly Vec3[]): Shape[] {
  const [flags, columns] = [entity.number(70), Math.max(1, entity.number(72))];
  const [rows, across]: Vec3[][][] = [[], []];
  corners.forEach((corner, index) => {
    (rows[Math.floor(index / columns)] ??= []).push(corner);
    (across[index % columns] ??= []).push(corner);
  });
  return [
    ...rows.map(flags & Polyline.CLOSED_ACROSS ? ring : line),
    ...across.map(flags & Polyline.CLOSED ? ring : line),
  ];
}

const polyline: ShapesOf = (entity, all) => {
  const flags = entity.number(70);
  if (flags & Polyline.FACES) return faces(all);
  const vertices = all.filter((vertex) => !(vertex.number(70) & Vertex.SPLINE_FRAME));
  const corners = vertices.map((vertex) => vertex.point(10));
  if (flags & Polyline.GRID) return grid(entity, corners);
  const closed = Boolean(flags & Polyline.CLOSED);
  if (flags & Polyline.SPATIAL) return [closed ? ring(corners) : line(corners)];
  // Some programs put a flat line's elevation on its vertices.
  return [flatLine(entity, vertices, entity.number(30) || (corners[0]?.[2] ?? 0), closed)];
};

const arc: ShapesOf = (entity) => {
  const [start, end] = [50, 51].map((code) => entity.number(code) * RADIANS_PER_DEGREE);
  const corners = circleArc(
    entity.point(10),
    entity.number(40, NaN),
    start,
    sweepBetween(start, end),
  );
  return [line(inPlane(entity, corners))];
};

const ellipse: ShapesOf = (entity) => {
  const [major, start] = [entity.point(11), entity.number(41)];
  const minor = addScaled([0, 0, 0], cross(normalOf(entity), major), entity.number(40, NaN));
  const sweep = sweepBetween(start, entity.number(42));
  return [line(ellipseArc(entity.point(10), major, minor, start, sweep))];
};

/** One that has only fit points is drawn straight through those. */
const curve: ShapesOf = (entity) => {
  const [weights, knots] = [41, 40].map((code) => entity.all(code).map(Number));
  const controls = pointsOf(entity, 10);
  if (controls.length > 0) return [line(spline(controls, weights, knots, entity.number(71)))];
  return [(entity.number(70) & Polyline.CLOSED ? ring : line)(pointsOf(entity, 11))];
};

const cornersAt = (entity: Entity, codes: readonly number[]): Vec3[] =>
  codes.filter((code) => entity.all(code).length > 0).map((code) => entity.point(code));

const solid: ShapesOf = (entity) => [ring(inPlane(entity, cornersAt(entity, [10, 11, 13, 12])))];

/** Resolves the escapes that all kinds of text, and the names of layers, can have. */
export const plainText = (text: string): string =>
  text
    .replace(/\\U\+([\da-f]{4})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)))
    .replace(/%%(\d{3}|[dpcuok%])/gi, (_, code: string) =>
      code.length === 3 ? String.fromCharCode(Number(code)) : (SYMBOLS[code.toLowerCase()] ?? ''),
    )
    .replace(/\^([ IJM])/g, (_, letter: string) => (letter === ' ' ? '^' : ' '));

const withoutFormatting = (text: string): string =>
  text.replace(
    /\\([\\{}])|\\([PNX~])|\\S([^;]*);|\\[ACcFfHQTWp][^;]*;|\\[LlOoKk]|[{}]/g,
    (_, escaped?: string, space?: string, stacked?: string) =>
      escaped ?? (space ? ' ' : (stacked?.replace(/[#^]/, '/') ?? '')),
  );

const text: ShapesOf = (entity) => {
  const aligned = [72, entity.type === 'TEXT' ? 73 : 74].some((code) => entity.number(code) !== 0);
  const corners = inPlane(entity, cornersAt(entity, aligned ? [11, 10] : [10]).slice(0, 1));
  return [{ kind: PathKind.TEXT, corners, label: plainText(entity.text(1)) }];
};

const paragraph: ShapesOf = (entity) => {
  const label = plainText(withoutFormatting([...entity.all(3), entity.text(1)].join('')));
  return [{ kind: PathKind.TEXT, corners: [entity.point(10)], label }];
};

const INVISIBLE_ATTRIBUTE = 1;
const CONSTANT_ATTRIBUTE = 2;

export const SHAPES: ReadonlyMap<string, ShapesOf> = new Map(
  Object.entries<ShapesOf>({
    POINT: (entity) => [{ kind: PathKind.POINT, corners: [entity.point(10)] }],
    LINE: (entity) => [line([entity.point(10), entity.point(11)])],
    LEADER: (entity) => [line(pointsOf(entity, 10))],
    LWPOLYLINE: (entity) => [
      flatLine(
        entity,
        entity.runs(10),
        entity.number(38),
        Boolean(entity.number(70) & Polyline.CLOSED),
      ),
    ],
    POLYLINE: polyline,
    ARC: arc,
    CIRCLE: arc,
    ELLIPSE: ellipse,
    SPLINE: curve,
    '3DFACE': (entity) => [ring(cornersAt(entity, [10, 11, 12, 13]))],
    SOLID: solid,
    TRACE: solid,
    TEXT: text,
    MTEXT: paragraph,
    ATTRIB: (entity) => (entity.number(70) & INVISIBLE_ATTRIBUTE ? [] : text(entity, [])),
    // A block's other attributes are shown by the ATTRIB entities of each INSERT.
    ATTDEF: (entity) => ((entity.number(70) & 3) === CONSTANT_ATTRIBUTE ? text(entity, []) : []),
    VERTEX: () => [],
    SEQEND: () => [],
    VIEWPORT: () => [],
  }),
);
