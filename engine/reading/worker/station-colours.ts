/** Changes how each station's vertices look. No stored value changes, nor what a pick gives. */
import { transformPositions } from '../../base/matrices.ts';
import { numbersOf } from '../../formats/columns.ts';
import type { Points } from '../../formats/columns.ts';
import { cornerWeight, latticeCell, latticeVertex, LIGHT_CHANNELS } from '../light-correction.ts';
import type { LightCorrection, StationGains } from '../light-correction.ts';
import { Vertex } from '../vertex-layout.ts';
import type { VertexBlock, VertexOptions } from '../vertex-layout.ts';
import { STATION } from './uncoloured-points.ts';

/** A tinted point keeps this share of its tint's brightness even if it is black. */
const LEAST_TINT = 0.35;

/** Fills `gains` for a place in the lattice. The points of a node lie in few cells, which it remembers. */
function interpolatorOf(
  { overall, local }: StationGains,
  gains: Float64Array,
): (x: number, y: number, z: number) => void {
  const cells = new Map<number | undefined, (readonly number[] | undefined)[]>([[undefined, []]]);
  return (x, y, z) => {
    const cell = latticeCell(x, y, z);
    let corners = cells.get(cell);
    if (!corners) {
      corners = Array.from({ length: 8 }, (_, corner) => local.get(latticeVertex(cell!, corner)));
      cells.set(cell, corners);
    }
    for (let channel = 0; channel < LIGHT_CHANNELS; channel++) gains[channel] = overall[channel];
    for (let corner = 0; corner < corners.length; corner++) {
      const own = corners[corner];
      if (!own) continue;
      const weight = cornerWeight(corner, x, y, z);
      for (let channel = 0; channel < LIGHT_CHANNELS; channel++)
        gains[channel] += weight * (own[channel] - overall[channel]);
    }
  };
}

function evenOut(
  { buffer, byteOffset, length }: Uint8Array,
  { count, positions }: Points,
  stations: ArrayLike<number>,
  light: LightCorrection,
  hasIntensity: boolean,
): void {
  const bytes = new Uint8ClampedArray(buffer, byteOffset, length);
  const floats = new Float32Array(buffer, byteOffset, length / 4);
  const gains = new Float64Array(LIGHT_CHANNELS);
  const interpolators = new Map<number, ReturnType<typeof interpolatorOf>>();
  transformPositions(light.matrix, positions);
  for (let i = 0, at = 0; i < count; i++, at += Vertex.BYTES) {
    let interpolate = interpolators.get(stations[i]);
    if (!interpolate) {
      const own = light.stations.get(stations[i]);
      if (!own) continue;
      interpolators.set(stations[i], (interpolate = interpolatorOf(own, gains)));
    }
    interpolate(positions[3 * i], positions[3 * i + 1], positions[3 * i + 2]);
    for (let channel = 0; channel < 3; channel++)
      bytes[at + Vertex.COLOUR + channel] *= gains[channel];
    if (!hasIntensity) continue;
    const scalar = (at + Vertex.SCALAR) / 4;
    floats[scalar] = light.darkness + (floats[scalar] - light.darkness) * gains[3];
  }
}

function tint(
  bytes: Uint8Array,
  stations: ArrayLike<number>,
  tints: NonNullable<VertexOptions['stationTints']>,
): void {
  for (let i = 0, at = Vertex.COLOUR; at < bytes.length; i++, at += Vertex.BYTES) {
    const colour = tints[stations[i]];
    if (!colour) continue;
    const brightness = (bytes[at] + 2 * bytes[at + 1] + bytes[at + 2]) / (4 * 255);
    const share = LEAST_TINT + (1 - LEAST_TINT) * brightness;
    for (let channel = 0; channel < 3; channel++) bytes[at + channel] = share * colour[channel];
  }
}

/** `points` are those that the block was made of, already reprojected. Their positions are overwritten. */
export function colourStations(
  { vertices }: VertexBlock,
  points: Points,
  { stationTints, scalar }: VertexOptions,
  light?: LightCorrection,
): void {
  const stations = numbersOf(points.attributes.get(STATION) ?? new Uint8Array(points.count));
  if (light) evenOut(vertices, points, stations, light, scalar === 'intensity');
  if (stationTints) tint(vertices, stations, stationTints);
}
