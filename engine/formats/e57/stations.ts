/** The scans of a file, called stations here to tell them from the file as a whole. */
import type { Vec3 } from '../../base/box.ts';
import type { Pose } from '../schema.ts';
import { codingOf, numberOf } from './fields.ts';
import type { FieldCoding } from './fields.ts';
import { logicalSize, mapWithReaders, uint64At } from './pages.ts';
import type { PageReader } from './pages.ts';
import { logicalOffset } from './spec/pages.ts';
import { child } from './xml.ts';
import type { XmlElement } from './xml.ts';

export type Limits = readonly [min: number, max: number];

/** A station's packets, and the fields that are read from them. */
export interface Section {
  readonly start: number;
  readonly end: number;
  readonly streamCount: number;
  /** The bits of a record over all its fields, including those that are not read. */
  readonly recordBits: number;
  /** The three coordinates come first, then the flag that says they are invalid, if there is one. */
  readonly fields: readonly FieldCoding[];
}

export interface Station extends Section {
  /** Its place among the file's scans. */
  readonly index: number;
  readonly records: number;
  /** Whether the end of the file comes before the end of its packets. */
  readonly cut: boolean;
  readonly spherical: boolean;
  readonly flagged: boolean;
  readonly pose?: Pose;
  /** What the scanner can produce, by the name of the field. */
  readonly limits: Readonly<Record<string, Limits | undefined>>;
}

const CARTESIAN = ['cartesianX', 'cartesianY', 'cartesianZ', 'cartesianInvalidState'];
const SPHERICAL = [
  'sphericalRange',
  'sphericalAzimuth',
  'sphericalElevation',
  'sphericalInvalidState',
];
const SECTION_HEADER_BYTES = 32;
const MAX_STATIONS = 65536;
export const MAX_FIELDS = 256;
/** Records that take no bits cannot be checked against the size of the file. */
const MAX_CONSTANT_RECORDS = 65536;

type Refuse = (reason: string) => never;

/** The fields that have streams, in the order of their streams. */
function leavesOf(parent: XmlElement, prefix = ''): [string, XmlElement][] {
  return parent.children.flatMap((element): [string, XmlElement][] =>
    /^(Structure|Vector)$/.test(element.attributes.type ?? '')
      ? leavesOf(element, `${prefix}${element.name}/`)
      : [[prefix + element.name, element]],
  );
}

export function poseOf(pose: XmlElement | undefined, refuse: Refuse): Pose | undefined {
  const numbers = (part: string, names: string): number[] =>
    [...names].map((name) => numberOf(child(child(pose, part), name), 0));
  const quaternion = numbers('rotation', 'wxyz');
  const translation = numbers('translation', 'xyz') as Vec3;
  if (![...quaternion, ...translation].every((value) => Math.abs(value) < 1e100)) {
    refuse('has a pose that is not made of numbers');
  }
  // A missing rotation, or one left as zeros, comes out as no rotation.
  const length = Math.hypot(...quaternion) || 1;
  const [w, x, y, z] = quaternion.map((value) => value / length);
  if ([x, y, z, ...translation].every((value) => value === 0)) return undefined;
  // prettier-ignore
  const rotation = [
    1 - 2 * (y * y + z * z), 2 * (x * y - w * z), 2 * (x * z + w * y),
    2 * (x * y + w * z), 1 - 2 * (x * x + z * z), 2 * (y * z - w * x),
    2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y),
  ];
  return { rotation, translation };
}

function limitsOf(scan: XmlElement): Station['limits'] {
  const entries = ['intensity', 'colorRed', 'colorGreen', 'colorBlue'].map((name) => {
    const group = child(scan, name === 'intensity' ? 'intensityLimits' : 'colorLimits');
    const [min, max] = ['Minimum', 'Maximum'].map((end) => numberOf(child(group, name + end), NaN));
    return [name, min < max && max - min < 1e37 ? [min, max] : undefined];
  });
  return Object.fromEntries(entries);
}

function fieldsOf(
  points: XmlElement,
  refuse: Refuse,
): Pick<Station, 'streamCount' | 'recordBits' | 'fields' | 'spherical' | 'flagged'> {
  const leaves = leavesOf(child(points, 'prototype') ?? refuse('does not list its fields'));
  if (leaves.length > MAX_FIELDS) refuse(`has more than ${MAX_FIELDS} fields`);
  if (child(points, 'codecs')?.children.some((codec) => !child(codec, 'bitPackCodec'))) {
    refuse('is compressed in a way that the E57 standard does not define');
  }
  const all = leaves.flatMap(([name, element], stream) => {
    if (element.attributes.type === 'String') return [];
    return codingOf(element, name, stream) ?? refuse(`has a damaged description of ${name}`);
  });
  const named = (names: string[]): FieldCoding[] =>
    names.flatMap((name) => all.find((field) => field.name === name) ?? []);
  const system = [CARTESIAN, SPHERICAL].find((names) => named(names.slice(0, 3)).length === 3);
  const place = named(system ?? refuse('has neither Cartesian nor spherical coordinates'));
  const others = all.filter(({ name }) => !CARTESIAN.includes(name) && !SPHERICAL.includes(name));
  return {
    streamCount: leaves.length,
    recordBits: all.reduce((sum, { bits }) => sum + bits, 0),
    fields: [...place, ...others],
    spherical: system === SPHERICAL,
    flagged: place.length > 3,
  };
}

/** Undefined for a scan that has no records. */
async function readStation(
  pages: PageReader,
  scan: XmlElement,
  index: number,
): Promise<Station | undefined> {
  const refuse: Refuse = (reason) => pages.refuse(`scan ${index + 1} ${reason}`);
  const points = child(scan, 'points');
  if (!points) return undefined;
  const { recordCount = '', fileOffset = '' } = points.attributes;
  if (![recordCount, fileOffset].every((text) => /^\s*\d{1,20}\s*$/.test(text))) {
    refuse('does not say where its points are, or how many');
  }
  const records = Number(recordCount);
  if (records === 0) return undefined;
  const fields = fieldsOf(points, refuse);
  const station = {
    ...fields,
    index,
    records,
    pose: poseOf(child(scan, 'pose'), refuse),
    limits: limitsOf(scan),
  };

  const size = logicalSize(pages.source);
  const offset = logicalOffset(Number(fileOffset));
  if (offset + SECTION_HEADER_BYTES > size)
    return { ...station, start: size, end: size, cut: true };
  const header = await pages.read(offset, SECTION_HEADER_BYTES);
  const [end, start] = [offset + uint64At(header, 8), logicalOffset(uint64At(header, 16))];
  const constant = fields.recordBits === 0;
  if (!constant && (header[0] !== 1 || start < offset || start > end)) {
    refuse('has no points where the file says they are');
  }
  const room = constant ? MAX_CONSTANT_RECORDS : (8 * (end - start)) / fields.recordBits;
  if (records > room) {
    refuse(`claims ${recordCount.trim()} points, but has room for only ${Math.floor(room)}`);
  }
  // With nothing to store, writers may leave out the packets and point nowhere.
  if (constant) return { ...station, start: offset, end: offset, cut: false };
  return { ...station, start: Math.min(start, size), end: Math.min(end, size), cut: end > size };
}

/** The names of all scans, and the stations that have records. */
export async function readStations(
  pages: PageReader,
  root: XmlElement,
): Promise<{ names: string[]; stations: Station[] }> {
  const scans = child(root, 'data3D')?.children ?? [];
  if (scans.length > MAX_STATIONS) pages.refuse(`it has more than ${MAX_STATIONS} scans`);
  const all = await mapWithReaders(pages, scans.length, (own, index) =>
    readStation(own, scans[index], index),
  );
  const stations = all.filter((station) => station !== undefined);
  // Scans that share their packets could make a small file yield points without limit.
  const bytes = stations.reduce((sum, { start, end }) => sum + Math.max(0, end - start), 0);
  if (bytes > pages.source.size) pages.refuse('its scans claim more points than fit in it');
  const names = scans.map(
    (scan, index) => child(scan, 'name')?.text.trim().slice(0, 200) || `Scan ${index + 1}`,
  );
  return { names, stations };
}
