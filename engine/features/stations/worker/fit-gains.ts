/**
 * Gain compensation, in logarithms. Each station first gets the one gain that best agrees with its
 * neighbours. What is left, such as a lamp's falloff, is spread over a coarse lattice, through which
 * it fades out beyond the overlap and so leaves no seam.
 */
import {
  cornerWeight,
  LATTICE_SIZE,
  latticeCell,
  latticeVertex,
  LIGHT_CHANNELS,
} from '../../../reading/light-correction.ts';
import type { StationGains } from '../../../reading/light-correction.ts';
import { findOverlaps } from './overlaps.ts';
import type { LightSample, Overlaps, Sighting } from './overlaps.ts';

export interface FittedGains {
  /** A position times `1 / step`, plus `middle`, is its place in the lattice. */
  readonly step: number;
  readonly middle: number;
  /** By tree and by `scanIndex`. A station that overlaps no other is absent. */
  readonly sources: ReadonlyMap<number, ReadonlyMap<number, StationGains>>;
}

const CHANNELS = Array.from({ length: LIGHT_CHANNELS }, (_, channel) => channel);
const CELLS_PER_STEP = 8;
const MIDDLE = LATTICE_SIZE / 2;
/** Two stations that share fewer cells are not compared. */
const LEAST_CELLS = 4;
const MOST_SWEEPS = 5000;
const CONVERGED = 1e-6;
/** A larger local difference is another object, such as a door that was opened, and not the light. */
const MOST_LOCAL_LOG = 0.7;
/** The weight, in cells, with which each vertex is drawn to its station's overall gain. */
const PRIOR_CELLS = 0.25;

const seenIn = (cell: readonly Sighting[], channel: number): Sighting[] =>
  cell.filter(({ logs }) => !Number.isNaN(logs[channel]));

/** For each pair of stations, the median by which the first is brighter, and over how many cells. */
function differencesOf(
  { cells, stations }: Overlaps,
  channel: number,
): { first: number; second: number; median: number; weight: number }[] {
  const pairs = new Map<number, number[]>();
  for (const seen of cells.map((cell) => seenIn(cell, channel))) {
    for (const a of seen) {
      for (const b of seen.filter(({ station }) => station > a.station)) {
        const key = a.station * stations.length + b.station;
        if (!pairs.has(key)) pairs.set(key, []);
        pairs.get(key)!.push(a.logs[channel] - b.logs[channel]);
      }
    }
  }
  return [...pairs]
    .filter(([, values]) => values.length >= LEAST_CELLS)
    .map(([key, values]) => ({
      first: Math.floor(key / stations.length),
      second: key % stations.length,
      median: values.sort((a, b) => a - b)[values.length >> 1],
      weight: values.length,
    }));
}

/** Least squares by damped Jacobi sweeps, which keep the weighted mean of connected stations at 0. */
function overallLogs(overlaps: Overlaps, channel: number): Float64Array {
  const differences = differencesOf(overlaps, channel);
  const [logs, weights, pulls] = [0, 1, 2].map(() => new Float64Array(overlaps.stations.length));
  for (const { first, second, weight } of differences) {
    weights[first] += weight;
    weights[second] += weight;
  }
  for (let sweep = 0, largest = Infinity; sweep < MOST_SWEEPS && largest > CONVERGED; sweep++) {
    pulls.fill(0);
    for (const { first, second, median, weight } of differences) {
      const excess = weight * (logs[first] + median - logs[second]);
      pulls[first] -= excess;
      pulls[second] += excess;
    }
    largest = 0;
    for (let station = 0; station < logs.length; station++) {
      const change = weights[station] && pulls[station] / (2 * weights[station]);
      logs[station] += change;
      largest = Math.max(largest, Math.abs(change));
    }
  }
  return logs;
}

/** For each station and vertex: the weighted sum of each channel's residuals, and then the weights. */
function residualSums(
  { cells, stations }: Overlaps,
  overall: readonly Float64Array[],
  step: number,
): Map<number, Float64Array>[] {
  const lattices = stations.map(() => new Map<number, Float64Array>());
  for (const channel of CHANNELS) {
    const levelOf = ({ station, logs }: Sighting): number =>
      logs[channel] + overall[channel][station];
    for (const seen of cells.map((cell) => seenIn(cell, channel))) {
      const mean = seen.reduce((sum, own) => sum + levelOf(own), 0) / seen.length;
      for (const own of seen.length > 1 ? seen : []) {
        const residual = mean - levelOf(own);
        const [x, y, z] = own.centre.map((value) => value / step + MIDDLE);
        const cell = latticeCell(x, y, z);
        if (cell === undefined || Math.abs(residual) > MOST_LOCAL_LOG) continue;
        const lattice = lattices[own.station];
        for (let corner = 0; corner < 8; corner++) {
          const [vertex, weight] = [latticeVertex(cell, corner), cornerWeight(corner, x, y, z)];
          if (!lattice.has(vertex)) lattice.set(vertex, new Float64Array(2 * LIGHT_CHANNELS));
          lattice.get(vertex)![channel] += weight * residual;
          lattice.get(vertex)![LIGHT_CHANNELS + channel] += weight;
        }
      }
    }
  }
  return lattices;
}

/** `extent` is roughly the width of the samples, whose positions are centred on the origin. */
export function fitGains(input: { samples: LightSample[]; extent: number }): FittedGains {
  const overlaps = findOverlaps(input.samples, input.extent);
  const step = CELLS_PER_STEP * overlaps.cellSize;
  const logs = CHANNELS.map((channel) => overallLogs(overlaps, channel));
  const sources = new Map<number, Map<number, StationGains>>();
  residualSums(overlaps, logs, step).forEach((lattice, station) => {
    const overall = CHANNELS.map((channel) => Math.exp(logs[channel][station]));
    if (lattice.size === 0 && overall.every((gain) => gain === 1)) return;
    const gainsOf = (sums: Float64Array): number[] =>
      overall.map(
        (gain, at) => gain * Math.exp(sums[at] / (sums[LIGHT_CHANNELS + at] + PRIOR_CELLS)),
      );
    const local = new Map([...lattice].map(([vertex, sums]) => [vertex, gainsOf(sums)]));
    const { source, index } = overlaps.stations[station];
    sources.set(source, (sources.get(source) ?? new Map()).set(index, { overall, local }));
  });
  return { step, middle: MIDDLE, sources };
}
