/** Gives the points that one photograph sees their colours from it. */
import type { TaskContext } from '../../../../scheduler/messages.ts';
import { joinBytes } from '../../../base/join-arrays.ts';
import { ScanError } from '../../../base/scan-error.ts';
import type { Fragment, SpillFile } from '../../../building/fragments.ts';
import { projectorOf } from '../../../crs/reprojection.ts';
import type { NodeRecord } from '../../../formats/node-page.ts';
import { lengthOfLevel } from '../../../formats/spacing-levels.ts';
import { platform } from '../../../io/platform.ts';
import type { NodeInput } from '../../../reading/node-input.ts';
import type { PhotographRef } from '../../../reading/photograph-refs.ts';
import { readEditedNode } from '../../../reading/worker/edited-node.ts';
import { spacingLevelsOf } from '../../../reading/worker/node-spacing.ts';
import { placed } from '../../../reading/worker/region-points.ts';
import type { Placement } from '../../../reading/worker/region-points.ts';
import { cameraFromScene, lensOf, project } from '../model/lens.ts';
import type { Lens } from '../model/lens.ts';
import { decodePhotograph } from './decode.ts';
import type { Pixels } from './decode.ts';
import { DepthMap, Visibility } from './depth-map.ts';

export interface PlacedTree extends Omit<NodeInput, 'node'> {
  readonly placement: Placement;
}

export interface TreeNode {
  /** A place in the list of trees. */
  readonly tree: number;
  readonly node: NodeRecord;
}

export interface SampleInput {
  /** Its pose is in the coordinates that the trees are placed in. */
  photograph: PhotographRef;
  trees: readonly PlacedTree[];
  occluders: readonly TreeNode[];
  targets: readonly TreeNode[];
  cellsPerRadian: number;
  spill: SpillFile;
}

/** A sample is red, green, blue and a quality, which is 0 for a point that the photograph does not see. */
export const SAMPLE_BYTES = 4;
/** The quality rises by this much when a pixel covers half the length, and by `CLEAR` away from edges. */
export const QUALITY = { octave: 6, clear: 128 };

const LONGEST_SIDE = 8192;
/** Rounding must not put the poles of a panorama outside it. */
const HALF_IMAGE = 0.5 + 1e-9;
const SPILL_BYTES = 8 << 20;

type Visitor = (index: number, place: Float64Array, range: number, spacing: number) => void;

/** Visits the points of a node that fall in the image, having told `onCount` how many it has in all. */
async function visitPoints(
  { photograph: { pose }, trees }: SampleInput,
  lens: Lens,
  { tree, node }: TreeNode,
  signal: AbortSignal,
  visitorFor: (count: number) => Visitor,
): Promise<void> {
  signal.throwIfAborted();
  const { placement, ...own } = trees[tree];
  const points = await readEditedNode(own.tree, node, own, [], signal);
  const positions = await placed(points.positions, placement);
  // Where points do not know their spacing, only a leaf's can tell it. Other nodes' gaps are filled below.
  const alone = { parentSpacing: Infinity, children: [] };
  const knowsSpacing = points.spacingLevels || node.spacing === 0;
  const levels = knowsSpacing ? spacingLevelsOf(points, own.tree.info.schema, alone) : undefined;
  const scale = placement.reprojection
    ? (await projectorOf(placement.reprojection)).spacingScale
    : 1;
  const spacings = Float64Array.from({ length: 256 }, (_, level) => scale * lengthOfLevel(level));
  const [m, [eyeX, eyeY, eyeZ]] = [cameraFromScene(pose), pose.translation];
  const [place, visit] = [new Float64Array(3), visitorFor(points.count)];
  for (let i = 0; i < points.count; i++) {
    const x = positions[3 * i] - eyeX;
    const y = positions[3 * i + 1] - eyeY;
    const z = positions[3 * i + 2] - eyeZ;
    const right = m[0] * x + m[3] * y + m[6] * z;
    const second = m[1] * x + m[4] * y + m[7] * z;
    if (!project(lens, right, second, m[2] * x + m[5] * y + m[8] * z, place)) continue;
    if (lens.wraps) place[0] -= Math.floor(place[0]);
    if (!(Math.max(Math.abs(place[0] - 0.5), Math.abs(place[1] - 0.5)) <= HALF_IMAGE)) continue;
    visit(i, place, Math.sqrt(x * x + y * y + z * z), levels ? spacings[levels[i]] : 0);
  }
}

/** Interpolates between four pixels. False if one of them is masked. */
function readColour(
  { width, height, data }: Pixels,
  place: Float64Array,
  into: Uint8ClampedArray,
  at: number,
): boolean {
  const x = Math.max(0, Math.min(width - 1, place[0] * width - 0.5));
  const y = Math.max(0, Math.min(height - 1, place[1] * height - 0.5));
  const first = 4 * (Math.floor(y) * width + Math.floor(x));
  const right = x % 1 > 0 ? 4 : 0;
  const below = y % 1 > 0 ? 4 * width : 0;
  for (let channel = 0, from = first; channel < 4; channel++, from++) {
    const upper = data[from] + (x % 1) * (data[from + right] - data[from]);
    const lower = data[from + below] + (x % 1) * (data[from + below + right] - data[from + below]);
    into[at + channel] = upper + (y % 1) * (lower - upper);
  }
  return into[at + 3] === 255;
}

function samplerOf(
  image: Pixels,
  lens: Lens,
  depths: DepthMap,
  samples: Uint8ClampedArray,
): Visitor {
  const pixelsPerRadian = lens.focal[0] * image.width;
  return (index, place, range, spacing) => {
    const at = SAMPLE_BYTES * index;
    const visibility = depths.visibilityOf(place, range, spacing);
    if (visibility === Visibility.HIDDEN || !readColour(image, place, samples, at)) {
      samples[at + 3] = 0;
      return;
    }
    // The middle of the scale is a pixel that covers a hundredth of a unit.
    const fineness = 64 - QUALITY.octave * Math.log2((100 * range) / pixelsPerRadian);
    const bonus = visibility === Visibility.CLEAR ? QUALITY.clear : 0;
    samples[at + 3] = Math.max(1, Math.min(QUALITY.clear - 1, fineness)) + bonus;
  };
}

/** The samples of each target that it sees any point of; or why the photograph is of no use. */
export async function samplePhotograph(
  input: SampleInput,
  { signal, progress }: TaskContext,
): Promise<{ fragments: [target: number, Fragment][]; fault?: string }> {
  const { photograph, occluders, targets, spill } = input;
  let image: Pixels;
  try {
    image = await decodePhotograph(photograph, { longestSide: LONGEST_SIDE }, signal);
  } catch (error) {
    if (!(error instanceof ScanError) || error.code === 'unreadable') throw error;
    return { fragments: [], fault: error.reason };
  }
  const lens = lensOf(photograph.camera);
  const depths = new DepthMap(lens, input.cellsPerRadian);
  const occlude: Visitor = (_, place, range, spacing) => depths.add(place, range, spacing);
  for (const node of occluders) await visitPoints(input, lens, node, signal, () => occlude);

  const fragments: [number, Fragment][] = [];
  let [waiting, waitingBytes]: [[number, Uint8Array][], number] = [[], 0];
  async function flush(): Promise<void> {
    const name = `${spill.name}-${fragments.length}`;
    const bytes = joinBytes(waiting.map(([, own]) => own));
    const blob = (await platform().spill.write(spill.folder, name, bytes)) ?? undefined;
    let byteOffset = 0;
    for (const [target, { byteLength }] of waiting) {
      fragments.push([target, { ...spill, name, blob, byteOffset, byteLength }]);
      byteOffset += byteLength;
    }
    [waiting, waitingBytes] = [[], 0];
  }
  for (const [target, node] of targets.entries()) {
    let samples = new Uint8ClampedArray();
    await visitPoints(input, lens, node, signal, (count) =>
      samplerOf(image, lens, depths, (samples = new Uint8ClampedArray(SAMPLE_BYTES * count))),
    );
    progress((target + 1) / targets.length);
    if (!samples.some((value, at) => at % SAMPLE_BYTES === 3 && value > 0)) continue;
    waiting.push([target, new Uint8Array(samples.buffer)]);
    if ((waitingBytes += samples.length) > SPILL_BYTES) await flush();
  }
  if (waiting.length > 0) await flush();
  return { fragments };
}
