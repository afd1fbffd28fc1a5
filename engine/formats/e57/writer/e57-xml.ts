/** The XML that ends an E57 file and describes its stations and images. */
import { CAMERA_NUMBERS, DISTORTION_NUMBERS, PHOTOGRAPH_NOTES } from '../../photographs.ts';
import type { PhotographInfo } from '../../photographs.ts';
import type { Pose } from '../../schema.ts';
import { OWN_PREFIX } from './e57-fields.ts';
import type { Range, WrittenField } from './e57-fields.ts';
import type { WrittenStation } from './e57-writer.ts';

export interface StationSection extends WrittenStation {
  /** Its place among the encoding's stations, by which images refer to it. */
  readonly index: number;
  readonly fields: readonly WrittenField[];
  readonly records: number;
  readonly physicalOffset: number;
}

export interface WrittenBlob {
  readonly physicalOffset: number;
  readonly byteLength: number;
}

export interface WrittenImage extends Omit<PhotographInfo, 'image' | 'mask'> {
  readonly isPng: boolean;
  readonly image: WrittenBlob;
  readonly mask?: WrittenBlob;
}

const DISTORTION_NAMESPACE = 'xmlns:dist="http://www.libe57.org/E57_LEICA_Camera_Distortion.txt"';
const NAMESPACES = [
  'xmlns="http://www.astm.org/COMMIT/E57/2010-e57-v1.0"',
  'xmlns:nor="http://www.libe57.org/E57_NOR_surface_normals.txt"',
  `xmlns:${OWN_PREFIX}="urn:stillpoint:e57-attributes:1"`,
];

/** XML has no way to write most control characters. */
const escaped = (text: string): string =>
  text
    .replace(/(?![\t\n\r])[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ')
    .replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);

const element = (name: string, attributes: string, content: string | number = ''): string =>
  `<${name} ${attributes}>${content}</${name}>\n`;
const string = (name: string, text: string): string =>
  element(name, 'type="String"', escaped(text));
const float = (name: string, value: number): string => element(name, 'type="Float"', value);
const integer = (name: string, value: number): string => element(name, 'type="Integer"', value);
const structure = (name: string, children: readonly string[]): string =>
  children.length > 0 ? element(name, 'type="Structure"', `\n${children.join('')}`) : '';
const vector = (name: string, children: readonly string[]): string =>
  element(name, 'type="Vector" allowHeterogeneousChildren="1"', children.join(''));

/** `crypto.randomUUID` is missing on plain HTTP. */
function newGuid(): string {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  bytes[6] = 0x40 | (bytes[6] & 15);
  bytes[8] = 0x80 | (bytes[8] & 63);
  const digits = Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
  return digits.replace(/(.{8})(.{4})(.{4})(.{4})(.*)/, '{$1-$2-$3-$4-$5}');
}

/** Each row is the quaternion times one of its parts. That of the greatest part is the most exact. */
function quaternionOf([xx, xy, xz, yx, yy, yz, zx, zy, zz]: Pose['rotation']): number[] {
  const rows = [
    [1 + xx + yy + zz, zy - yz, xz - zx, yx - xy],
    [zy - yz, 1 + xx - yy - zz, xy + yx, xz + zx],
    [xz - zx, xy + yx, 1 - xx + yy - zz, yz + zy],
    [yx - xy, xz + zx, yz + zy, 1 - xx - yy + zz],
  ];
  const squares = rows.map((row, index) => row[index]);
  const best = rows[squares.indexOf(Math.max(...squares))];
  return best.map((part) => (part / Math.hypot(...best)) * (best[0] < 0 ? -1 : 1));
}

const poseXml = ({ rotation, translation }: Pose): string =>
  structure('pose', [
    structure(
      'rotation',
      quaternionOf(rotation).map((part, at) => float('wxyz'[at], part)),
    ),
    structure(
      'translation',
      translation.map((part, at) => float('xyz'[at], part)),
    ),
  ]);

/** A value as a field stores it. The prototype and the limits must have the field's own type. */
function valueXml(name: string, field: WrittenField, value: number, range = field.range): string {
  const { shift, scaling } = field;
  if (field.float) {
    return element(name, `type="Float"${field.bits === 32 ? ' precision="single"' : ''}`, value);
  }
  const limits = `minimum="${range[0] + shift}" maximum="${range[1] + shift}"`;
  const type = scaling
    ? `type="ScaledInteger" scale="${scaling.scale}" offset="${scaling.offset}"`
    : 'type="Integer"';
  return element(name, `${type} ${limits}`, value + shift);
}

function stationXml(station: StationSection, intensities: Range, guid: string): string {
  const { name, pose, fields, records, physicalOffset } = station;
  const ends = (
    fieldName: string,
    stem: string,
    xml: (name: string, value: number, field: WrittenField) => string,
    range?: Range,
  ): string[] =>
    fields
      .filter((field) => field.name === fieldName)
      .flatMap((field) =>
        ['Minimum', 'Maximum'].map((end, at) => xml(stem + end, (range ?? field.range)[at], field)),
      );
  const bounds = [...'xyz'].flatMap((axis) =>
    ends(`cartesian${axis.toUpperCase()}`, axis, (own, value, { scaling }) =>
      float(own, scaling ? value * scaling.scale + scaling.offset : value),
    ),
  );
  const indices = ['row', 'column', 'return'].flatMap((stem) =>
    ends(`${stem}Index`, stem, (own, value, { shift }) => integer(own, value + shift)),
  );
  const colours = ['colorRed', 'colorGreen', 'colorBlue'].flatMap((stem) =>
    ends(stem, stem, integer),
  );
  const intensity = ends(
    'intensity',
    'intensity',
    (own, value, field) => valueXml(own, field, value, intensities),
    intensities,
  );
  const prototype = fields.map((own) => valueXml(own.name, own, own.float ? 0 : own.range[0]));
  return structure('vectorChild', [
    string('guid', guid),
    string('name', name),
    pose ? poseXml(pose) : '',
    structure('cartesianBounds', bounds),
    structure('indexBounds', indices),
    structure('intensityLimits', intensity),
    structure('colorLimits', colours),
    element(
      'points',
      `type="CompressedVector" fileOffset="${physicalOffset}" recordCount="${records}"`,
      structure('prototype', prototype) + vector('codecs', []),
    ),
  ]);
}

/**
 * One range for all stations, as readers scale each by its own. Unsigned types give their whole range.
 * It starts no higher than 0, as PDAL scales by its width alone.
 */
function intensityLimits(stations: readonly StationSection[]): Range {
  const fields = stations.flatMap((own) => own.fields.filter(({ name }) => name === 'intensity'));
  const min = fields.reduce((least, { range }) => Math.min(least, range[0]), Infinity);
  const max = fields.reduce((greatest, { range }) => Math.max(greatest, range[1]), -Infinity);
  const [first] = fields;
  if (first?.type === 'u8' && !first.scaling) return [0, Math.max(max, 255)];
  if (first?.type === 'u16' && !first.scaling) return [0, Math.max(max, 65535)];
  return !(min <= max) || (first.float && min >= 0 && max <= 1) ? [0, 1] : [Math.min(min, 0), max];
}

const blobXml = (name: string, { physicalOffset, byteLength }: WrittenBlob): string =>
  element(name, `type="Blob" fileOffset="${physicalOffset}" length="${byteLength}"`);

function imageXml(written: WrittenImage, stationGuid: string | undefined): string {
  const { name, pose, camera, isPng, image, mask, notes, takenAt } = written;
  const { projection, width, height, distortion } = camera;
  const distortionXml = (own: (typeof DISTORTION_NUMBERS)[number]): string =>
    (own.length > 2 ? integer : float)(`dist:CV_${own}`, distortion?.[own] ?? 0);
  return structure('vectorChild', [
    string('guid', newGuid()),
    string('name', name),
    ...PHOTOGRAPH_NOTES.map((own) => (notes?.[own] ? string(own, notes[own]) : '')),
    stationGuid ? string('associatedData3DGuid', stationGuid) : '',
    structure(
      'acquisitionDateTime',
      takenAt === undefined
        ? []
        : [float('dateTimeValue', takenAt), integer('isAtomicClockReferenced', 0)],
    ),
    poseXml(pose),
    structure(`${projection === 'none' ? 'visualReference' : projection}Representation`, [
      blobXml(isPng ? 'pngImage' : 'jpegImage', image),
      mask ? blobXml('imageMask', mask) : '',
      integer('imageWidth', width),
      integer('imageHeight', height),
      ...CAMERA_NUMBERS[projection].map((own) => float(own, camera[own] ?? 0)),
    ]),
    structure('dist:distortion', distortion ? DISTORTION_NUMBERS.map(distortionXml) : []),
  ]);
}

export function e57Xml(
  stations: readonly StationSection[],
  images: readonly WrittenImage[],
  wkt: string | undefined,
): Uint8Array {
  const guids = new Map<number | undefined, string>(
    stations.map(({ index }) => [index, newGuid()]),
  );
  const extensions = images.some(({ camera }) => camera.distortion) ? [DISTORTION_NAMESPACE] : [];
  const intensities = intensityLimits(stations);
  const root = element(
    'e57Root',
    `type="Structure" ${[...NAMESPACES, ...extensions].join(' ')}`,
    [
      '\n',
      string('formatName', 'ASTM E57 3D Imaging Data File'),
      string('guid', newGuid()),
      integer('versionMajor', 1),
      integer('versionMinor', 0),
      string('e57LibraryVersion', 'Stillpoint'),
      wkt ? string('coordinateMetadata', wkt) : '',
      vector(
        'data3D',
        stations.map((station) => stationXml(station, intensities, guids.get(station.index)!)),
      ),
      vector(
        'images2D',
        images.map((own) => imageXml(own, guids.get(own.station))),
      ),
    ].join(''),
  );
  return new TextEncoder().encode(`<?xml version="1.0" encoding="UTF-8"?>\n${root}`);
}
