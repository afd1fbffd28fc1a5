/** The stored form of a scene, and the checks on one that comes from outside. See `docs/scenes.md`. */
import * as v from 'valibot';
import { isRecord } from '../base/is-record.ts';
import { isPlacement } from '../base/even-scale.ts';
import { parsedJson } from '../base/parsed-json.ts';
import { ScanError } from '../base/scan-error.ts';
import { pathOfFault, positive, text } from '../base/validation.ts';
import type { SceneFrame } from '../crs/georeference.ts';
import { LENGTH_UNITS, UP_AXES } from '../formats/statement.ts';
import { isCamera } from '../frame/camera.ts';
import type { CameraState } from '../frame/camera.ts';
import type { SavedLayer } from '../scene/custom-layer.ts';
import type { Origin } from '../scene/origins.ts';
import type { SavedPlacement } from '../scene/scene-layer.ts';

export const SCENE_FORMAT = 'stillpoint-scene';
export const SCENE_VERSION = 1;
const MAX_DATASETS = 20_000;

export interface DatasetEntry extends Origin, SavedPlacement {
  /** Without it, a scan that cannot be converted to the frame keeps its own unit there. */
  readonly inSceneUnit?: boolean;
}

export interface SceneFile {
  readonly format: typeof SCENE_FORMAT;
  readonly version: number;
  readonly frame?: SceneFrame;
  readonly camera?: CameraState;
  /** Null holds the place of a removed dataset, for sections that cannot be renumbered. */
  readonly datasets: readonly (DatasetEntry | null)[];
  /** The layers that are not scans. Sections count them on from the last dataset. */
  readonly layers?: readonly SavedLayer[];
  readonly sections: Readonly<Record<string, unknown>>;
}

/** Other kinds, such as `blob:`, mean nothing once their page has closed. */
export const isWebUrl = (value: unknown): boolean =>
  typeof value === 'string' &&
  URL.canParse(value, 'https://localhost/') &&
  /^https?:$/.test(new URL(value, 'https://localhost/').protocol);

const isTransform = (value: unknown): boolean => Array.isArray(value) && isPlacement(value);

/** An object, and not an array, whose fields are all optional. */
const fields = (entries: v.ObjectEntries): v.GenericSchema =>
  v.pipe(v.custom<Record<string, unknown>>(isRecord), v.partial(v.object(entries)));

const integer = v.pipe(v.number(), v.integer());

const ENTRY = fields({
  ...v.entriesFromList(['url', 'containerUrl'], v.custom(isWebUrl)),
  ...v.entriesFromList(['cacheId', 'group', 'openedAs', 'crs'], text),
  ...v.entriesFromList(['visible', 'inSceneUnit'], v.boolean()),
  columns: v.array(text),
  transform: v.custom(isTransform),
  unit: v.picklist(LENGTH_UNITS),
  up: v.picklist(UP_AXES),
});

const LAYER = v.object({
  file: v.optional(v.intersect([ENTRY, v.object({ format: text })])),
  type: text,
  name: text,
  visible: v.optional(v.boolean()),
  transform: v.optional(v.custom(isTransform)),
});

const CRS = fields({
  ...v.entriesFromList(['name', 'wkt', 'proj4', 'unit'], text),
  ...v.entriesFromList(['epsg', 'verticalEpsg'], integer),
  ...v.entriesFromList(['metresPerUnit', 'metresPerVerticalUnit'], positive),
  geocentric: v.boolean(),
});

const SCENE = fields({
  frame: fields({ crs: CRS, metresPerUnit: positive }),
  camera: v.custom(isCamera),
  layers: v.pipe(v.array(LAYER), v.maxLength(MAX_DATASETS)),
  sections: fields({}),
});

export function readSceneFile(json: string, name: string): SceneFile {
  const file = parsedJson(json);
  if (file === undefined) throw new ScanError(name, 'this is not a scene: it is not complete JSON');
  if (!isRecord(file) || file.format !== SCENE_FORMAT) {
    throw new ScanError(name, 'this is not a Stillpoint scene');
  }
  const invalid = (what: string): ScanError => new ScanError(name, `${what} is not valid`);
  const { version, datasets } = file;
  if (!v.is(integer, version) || version < 1) throw invalid('its version');
  if (version > SCENE_VERSION) {
    const reason = `it was saved by a newer Stillpoint, in version ${version} of the scene format`;
    throw new ScanError(name, reason, 'unsupported');
  }
  const fault = pathOfFault(SCENE, file);
  if (fault) throw invalid(`its field "${fault[0]}"`);
  if (!Array.isArray(datasets)) throw invalid('its list of datasets');
  if (datasets.length > MAX_DATASETS) {
    throw new ScanError(name, `it lists more than ${MAX_DATASETS} datasets`, 'unsupported');
  }
  datasets.forEach((entry, index) => {
    if (entry === null) return;
    const field = v.is(text, entry.name) ? pathOfFault(ENTRY, entry)?.[0] : 'name';
    if (field) throw invalid(`the field "${field}" of its dataset ${index + 1}`);
  });
  return { sections: {}, ...file } as unknown as SceneFile;
}
