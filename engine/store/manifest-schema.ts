/** Validates the trees and segments that an archive's manifest or a tile set's catalogue lists. */
import * as v from 'valibot';
import {
  arrayOfLength,
  count,
  finite,
  pathOfFault,
  positive,
  text,
  vec3,
} from '../base/validation.ts';
import { CAMERA_NUMBERS, PROJECTIONS } from '../formats/photographs.ts';
import { COLUMN_TYPES } from '../formats/schema.ts';
import type { TreeInfo } from '../formats/tree-format.ts';

const [optionalText, optionalNumber] = [v.optional(text), v.optional(finite)];

const box = v.pipe(
  v.object({ min: vec3, max: vec3 }),
  v.check(({ min, max }) => min.every((least, axis) => least <= max[axis])),
);

const attribute = v.object({
  name: text,
  type: v.picklist(Object.keys(COLUMN_TYPES)),
  ...v.entriesFromList(['scale', 'offset', 'noData'], optionalNumber),
});

const crs = v.object({
  ...v.entriesFromList(['name', 'wkt', 'proj4', 'unit'], optionalText),
  ...v.entriesFromList(['epsg', 'verticalEpsg'], optionalNumber),
  ...v.entriesFromList(['metresPerUnit', 'metresPerVerticalUnit'], optionalNumber),
  geocentric: v.optional(v.boolean()),
});

const lasRecords = v.array(
  v.object({ userId: text, recordId: count, description: text, base64: text }),
);

const lasOrigin = v.object({
  ...v.entriesFromList(['pointFormat', 'globalEncoding', 'fileSourceId'], count),
  records: lasRecords,
  otherRecords: v.optional(lasRecords),
  omittedRecords: v.optional(v.array(text)),
  projectId: optionalText,
});

const pose = v.object({ rotation: arrayOfLength(finite, 9), translation: vec3 });
const imageFile = v.object({ at: count, byteLength: count, checksum: finite });

const photograph = v.object({
  name: text,
  station: v.optional(count),
  pose,
  camera: v.object({
    ...v.entriesFromList(Object.values(CAMERA_NUMBERS).flat(), optionalNumber),
    projection: v.picklist(PROJECTIONS),
    width: finite,
    height: finite,
    distortion: v.optional(v.record(text, finite)),
  }),
  image: imageFile,
  mask: v.optional(imageFile),
  notes: v.optional(v.record(text, text)),
  takenAt: optionalNumber,
});

const tree = v.object({
  name: text,
  schema: v.object({
    scale: arrayOfLength(v.pipe(finite, v.notValue(0)), 3),
    offset: vec3,
    step: finite,
    axisWeights: v.optional(vec3),
    attributes: v.array(attribute),
    crs: v.optional(crs),
    metresPerUnit: v.optional(positive),
    stations: v.optional(v.array(text)),
    poses: v.optional(v.array(v.nullable(pose))),
    imageCount: v.optional(count),
    las: v.optional(lasOrigin),
  }),
  points: count,
  bounds: box,
  focus: box,
  ranges: v.array(v.nullable(arrayOfLength(finite, 2))),
  rootPage: arrayOfLength(count, 4),
  photographs: v.optional(v.array(photograph)),
});

/** What is wrong, in words that follow "has". Undefined if the trees are valid. */
export function faultOfTrees(trees: unknown): string | undefined {
  const path = pathOfFault(v.array(tree), trees);
  if (path?.length === 0) return 'no list of trees';
  if (path) return `a tree with an invalid "${path[1] ?? 'name'}"`;
  const matches = ({ ranges, schema }: TreeInfo): boolean =>
    ranges.length === schema.attributes.length;
  return (trees as TreeInfo[]).every(matches)
    ? undefined
    : 'a tree whose ranges do not match its attributes';
}

export function faultOfSegments(segments: unknown, endOffset: number): string | undefined {
  if (!v.is(v.array(arrayOfLength(count, 3)), segments)) return 'no valid list of segments';
  const inside = segments.every(([, start, length]) => start + length <= endOffset);
  return inside ? undefined : 'a segment beyond the end of the data';
}
