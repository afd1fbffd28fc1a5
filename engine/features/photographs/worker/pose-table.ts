/** A table that gives each panorama of a folder its place and its direction. */
import { mat3, quat } from 'gl-matrix';
import { AXES } from '../../../base/box.ts';
import type { Vec3 } from '../../../base/box.ts';
import { ScanError } from '../../../base/scan-error.ts';
import { poseOfAxes } from '../../../formats/poses.ts';
import type { Pose } from '../../../formats/schema.ts';
import { imageIn, splitTable } from '../../../io/pose-tables.ts';

/** The headings of each column, in lower case and without punctuation or a unit in brackets. */
const HEADINGS = {
  x: /^(pano)?(pos|position)?x$|^(east|easting)$/,
  y: /^(pano)?(pos|position)?y$|^(north|northing)$/,
  z: /^(pano)?(pos|position)?z$|^(height|elevation|altitude)$/,
  qw: /^(pano)?(q|ori|quat|rot)w$/,
  qx: /^(pano)?(q|ori|quat|rot)x$/,
  qy: /^(pano)?(q|ori|quat|rot)y$/,
  qz: /^(pano)?(q|ori|quat|rot)z$/,
  heading: /^(heading|yaw|azimuth)$/,
  pitch: /^pitch$/,
  roll: /^roll$/,
};

type Column = keyof typeof HEADINGS;

export interface PoseTable {
  readonly rows: { readonly path: string; readonly pose: Pose }[];
  readonly warnings: string[];
}

const QUATERNION = ['qx', 'qy', 'qz', 'qw'] as const;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** The image's middle looks `heading` degrees clockwise from north, `pitch` up, and rolls to the right. */
function turnOf(heading: number, pitch: number, roll: number): quat {
  const radians = Math.PI / 180;
  const turn = quat.rotateZ([], [0, 0, 0, 1], (90 - heading) * radians);
  return quat.rotateX(turn, quat.rotateY(turn, turn, -pitch * radians), roll * radians);
}

export function parsePoseTable(name: string, text: string): PoseTable {
  const { titles, rows: lines } = splitTable(text);
  const headings = titles.map((own) => own.toLowerCase().replace(/[[(].*|[^a-z]/g, ''));
  const columnOf = (column: Column): number =>
    headings.findIndex((own) => HEADINGS[column].test(own));
  const has = (column: Column): boolean => columnOf(column) >= 0;
  const lacking = (['x', 'y', 'z'] as const).filter((column) => !has(column));
  if (lacking.length > 0) {
    const reason = `a table of panoramas needs headings for x, y and z, and it has none for ${lacking.join(', ')}`;
    throw new ScanError(name, reason);
  }
  const hasQuaternion = QUATERNION.every(has);
  const warnings =
    hasQuaternion || has('heading')
      ? []
      : ['it has neither a heading nor qw, qx, qy and qz, so each panorama is taken to face north'];

  function rowOf(cells: readonly string[]): PoseTable['rows'][number] | string {
    const wanted = ['x', 'y', 'z', ...(hasQuaternion ? QUATERNION : ['heading', 'pitch', 'roll'])];
    const numbers = (wanted as Column[]).map((column) => {
      const cell = has(column) ? (cells[columnOf(column)] ?? '').replace(',', '.') : '0';
      const toDegrees = /[[(]rad/i.test(titles[columnOf(column)] ?? '') ? 180 / Math.PI : 1;
      return NUMBER.test(cell) ? Number(cell) * toDegrees : NaN;
    });
    const bad = numbers.findIndex((own) => !Number.isFinite(own));
    if (bad >= 0) return `has no number for ${wanted[bad]}`;
    if (cells.findLastIndex(Boolean) >= titles.length) return 'has more cells than the headings';
    const path = imageIn(cells);
    if (!path) return 'names no JPEG or PNG';
    const [a, b, c, d] = numbers.slice(3);
    const turn = hasQuaternion ? [a, b, c, d] : turnOf(a, b, c);
    if (quat.length(turn) === 0) return 'has a quaternion of zeros';
    const matrix = mat3.fromQuat([], quat.normalize([], turn)) as number[];
    const axes = AXES.map((axis) => matrix.slice(3 * axis, 3 * axis + 3) as Vec3);
    return { path, pose: poseOfAxes(axes, numbers.slice(0, 3) as Vec3) };
  }

  const rows: PoseTable['rows'] = [];
  for (const { line, cells } of lines) {
    const row = rowOf(cells);
    if (typeof row === 'string') warnings.push(`line ${line} ${row}, and is left out`);
    else rows.push(row);
  }
  return { rows, warnings };
}
