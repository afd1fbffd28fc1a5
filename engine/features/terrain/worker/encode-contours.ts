/** Smooths whole contours, and writes them as DXF, GeoJSON or the records of a shapefile. */
import { emptyBox, union } from '../../../base/box.ts';
import type { Box } from '../../../base/box.ts';
import { joinBytes } from '../../../base/join-arrays.ts';
import { finiteRange } from '../../../formats/columns.ts';
import { dxfOf } from '../../../formats/writing/dxf.ts';
import type { CellSize } from '../model/cells.ts';
import { bytesOfText, DXF_LAYERS } from '../model/contour-formats.ts';
import { POLYLINE_Z, TABLE_FIELDS } from '../model/contour-formats.ts';
import type { ContourFormat } from '../model/contour-formats.ts';

export interface ContourLine {
  readonly level: number;
  /** Each piece starts where the one before it ends. */
  readonly pieces: Float64Array[];
  readonly isRing: boolean;
}

export interface ContourBatch {
  readonly lines: readonly ContourLine[];
  /** How many lines the file has before these. */
  readonly first: number;
  readonly format: ContourFormat;
  readonly size: CellSize;
  readonly interval: number;
  readonly smooth: boolean;
}

export interface EncodedContours {
  readonly bytes: Uint8Array;
  /** For a shapefile: each record's length, the rows of the table, and the bounds. */
  readonly shapes?: { lengths: number[]; table: Uint8Array; box: Box };
}

interface Contour {
  readonly xs: number[];
  readonly ys: number[];
  readonly elevation: number;
  readonly isMajor: boolean;
  readonly isRing: boolean;
}

const MAJOR_EVERY = 5;
/** In cells. A line that is shorter than a quarter of the spacing gets no label. */
const LABEL = { height: 3, spacing: 200 };

/** Chaikin's corner cutting, which keeps a line within a quarter of a cell of where it was. */
function cutCorners(values: readonly number[], isRing: boolean): number[] {
  const cut = isRing ? [] : [values[0]];
  for (let at = 1; at < values.length; at++) {
    const quarter = (values[at] - values[at - 1]) / 4;
    cut.push(values[at - 1] + quarter, values[at] - quarter);
  }
  cut.push(isRing ? cut[0] : values.at(-1)!);
  return cut;
}

function contourOf({ level, pieces, isRing }: ContourLine, batch: ContourBatch): Contour {
  const [xs, ys] = [batch.size.x, batch.size.y].map((cell, axis) => {
    const values = [pieces[0][axis]];
    for (const piece of pieces) {
      for (let at = 2 + axis; at < piece.length; at += 2) values.push(piece[at]);
    }
    if (isRing) values[values.length - 1] = values[0];
    const steps = 10 ** Math.max(0, Math.ceil(Math.log10(200 / cell)));
    const line = batch.smooth ? cutCorners(values, isRing) : values;
    return line.map((value) => Math.round(value * cell * steps) / steps);
  });
  const elevation = Number((level * batch.interval).toPrecision(12));
  return { xs, ys, elevation, isMajor: level % MAJOR_EVERY === 0, isRing };
}

/** Along the line, and upright. */
function dxfLabels({ xs, ys, elevation }: Contour, cell: number): string {
  let text = '';
  let untilNext = (LABEL.spacing * cell) / 4;
  for (let at = 1; at < xs.length; at++) {
    untilNext -= Math.hypot(xs[at] - xs[at - 1], ys[at] - ys[at - 1]);
    if (untilNext > 0) continue;
    untilNext = LABEL.spacing * cell;
    const [from, to] = [Math.max(0, at - 6), Math.min(xs.length - 1, at + 6)];
    const degrees = (Math.atan((ys[to] - ys[from]) / (xs[to] - xs[from])) * 180) / Math.PI || 0;
    text += dxfOf(0, 'TEXT', 8, DXF_LAYERS.labels, 10, xs[at], 20, ys[at], 30, elevation);
    text += dxfOf(40, LABEL.height * cell, 1, elevation, 50, degrees.toFixed(1), 72, 1);
    text += dxfOf(11, xs[at], 21, ys[at], 31, elevation, 73, 2);
  }
  return text;
}

function dxfLine(contour: Contour, cell: number): string {
  const { xs, ys, elevation, isMajor, isRing } = contour;
  const layer = isMajor ? DXF_LAYERS.major : DXF_LAYERS.minor;
  let text = dxfOf(0, 'POLYLINE', 8, layer, 66, 1, 10, 0, 20, 0, 30, elevation, 70, +isRing);
  for (let at = 0; at < xs.length - +isRing; at++) {
    text += `0\nVERTEX\n8\n${layer}\n10\n${xs[at]}\n20\n${ys[at]}\n30\n${elevation}\n`;
  }
  return text + dxfOf(0, 'SEQEND', 8, layer) + dxfLabels(contour, cell);
}

function geoJsonLine({ xs, ys, elevation, isMajor }: Contour, index: number): string {
  const coordinates = xs.map((x, at) => [x, ys[at], elevation]);
  const feature = {
    type: 'Feature',
    properties: { elevation, major: isMajor },
    geometry: { type: 'LineString', coordinates },
  };
  return `${index > 0 ? ',' : ''}\n${JSON.stringify(feature)}`;
}

function boxOf({ xs, ys, elevation }: Contour): Box {
  const [[west, east], [south, north]] = [finiteRange(xs)!, finiteRange(ys)!];
  return { min: [west, south, elevation], max: [east, north, elevation] };
}

function shapeRecord(contour: Contour, index: number): Uint8Array {
  const { xs, ys, elevation } = contour;
  const { min, max } = boxOf(contour);
  const view = new DataView(new ArrayBuffer(72 + 24 * xs.length));
  view.setInt32(0, index + 1);
  view.setInt32(4, (view.byteLength - 8) / 2);
  view.setInt32(8, POLYLINE_Z, true);
  [min[0], min[1], max[0], max[1]].forEach((end, at) => view.setFloat64(12 + 8 * at, end, true));
  view.setInt32(44, 1, true);
  view.setInt32(48, xs.length, true);
  xs.forEach((x, at) => {
    view.setFloat64(56 + 16 * at, x, true);
    view.setFloat64(64 + 16 * at, ys[at], true);
  });
  // The range of the heights, and then each vertex's height.
  for (let at = 56 + 16 * xs.length; at < view.byteLength; at += 8)
    view.setFloat64(at, elevation, true);
  return new Uint8Array(view.buffer);
}

function tableRow({ elevation, isMajor }: Contour): string {
  const values = [elevation, +isMajor];
  const cells = TABLE_FIELDS.map(([, width, decimals], at) =>
    values[at].toFixed(decimals).padStart(width),
  );
  return ` ${cells.join('')}`;
}

export function encodeContours(batch: ContourBatch): EncodedContours {
  const { format, first, size } = batch;
  const contours = batch.lines.map((line) => contourOf(line, batch));
  if (format !== 'shp') {
    const texts = contours.map((contour, at) =>
      format === 'dxf' ? dxfLine(contour, size.y) : geoJsonLine(contour, first + at),
    );
    return { bytes: bytesOfText(texts.join('')) };
  }
  const records = contours.map((contour, at) => shapeRecord(contour, first + at));
  const shapes = {
    lengths: records.map(({ length }) => length),
    table: bytesOfText(contours.map(tableRow).join('')),
    box: contours.map(boxOf).reduce(union, emptyBox()),
  };
  return { bytes: joinBytes(records), shapes };
}
