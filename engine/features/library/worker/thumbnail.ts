/** A small picture of some trees from their root blocks. It needs neither a camera nor the GPU. */
import type { TaskContext } from '../../../../scheduler/messages.ts';
import { centreOf, contains, unionAll } from '../../../base/box.ts';
import type { Box } from '../../../base/box.ts';
import { COLOUR_NAMES } from '../../../formats/attribute-names.ts';
import { colourDepth, colourRanges } from '../../../formats/colour-depth.ts';
import { numbersOf } from '../../../formats/columns.ts';
import type { TreeRef } from '../../../formats/tree-format.ts';
import { boxAfterEdits } from '../../../points/edits/edit-log.ts';
import type { EditLog } from '../../../points/edits/edit-log.ts';
import { TOP } from '../../../points/hierarchy.ts';
import { readEditedNode } from '../../../reading/worker/edited-node.ts';
import { hierarchyInWorker } from '../../../reading/worker/readers.ts';

const [WIDTH, HEIGHT] = [128, 96];
const MAX_TREES = 16;
/** Seen from the south-west and above: the picture's right, its up, and towards the eye. */
const VIEW_AXES = [
  [0.866, -0.5, 0],
  [0.321, 0.557, 0.766],
  [-0.383, -0.663, 0.643],
];
const LOW_COLOUR = [50, 110, 190];
const HIGH_COLOUR = [250, 235, 160];
/** A point this many pixels behind the one below it is drawn at half its brightness. */
const SHADOW_PIXELS = 8;

interface Dot {
  readonly seen: number[];
  readonly colour: number[];
}

async function dotsOf(
  tree: TreeRef,
  edits: EditLog,
  focus: Box,
  signal: AbortSignal,
): Promise<Dot[]> {
  const { schema, ranges } = tree.info;
  const hierarchy = await hierarchyInWorker(tree, signal);
  const root = hierarchy.record((await hierarchy.children(TOP))[0]);
  const points = await readEditedNode(tree, root, { edits, filters: [] }, COLOUR_NAMES, signal);
  const varied = colourRanges(schema, ranges)?.some(([least, most]) => least < most);
  const depth = varied ? colourDepth(schema, ranges) : 0;
  const channels = depth ? COLOUR_NAMES.map((name) => numbersOf(points.attributes.get(name)!)) : [];
  const centre = centreOf(focus);
  const weights = schema.axisWeights ?? [1, 1, 1];

  const dots: Dot[] = [];
  for (let index = 0; index < points.count; index++) {
    const [x, y, z] = points.positions.subarray(3 * index, 3 * index + 3);
    if (!contains(focus, x, y, z)) continue;
    const offset = [x, y, z].map((value, axis) => (value - centre[axis]) * weights[axis]);
    const height = (z - focus.min[2]) / (focus.max[2] - focus.min[2] || 1);
    dots.push({
      seen: VIEW_AXES.map(([a, b, c]) => a * offset[0] + b * offset[1] + c * offset[2]),
      colour: LOW_COLOUR.map((low, channel) =>
        depth
          ? (255 * channels[channel][index]) / depth
          : low + height * (HIGH_COLOUR[channel] - low),
      ),
    });
  }
  return dots;
}

function pixelsOf(dots: readonly Dot[]): ImageData {
  const [across, up] = [0, 1].map((axis) => {
    const min = dots.reduce((least, { seen }) => Math.min(least, seen[axis]), Infinity);
    const max = dots.reduce((most, { seen }) => Math.max(most, seen[axis]), -Infinity);
    return { middle: (min + max) / 2, length: max - min || Number.EPSILON };
  });
  const scale = Math.min((WIDTH - 4) / across.length, (HEIGHT - 4) / up.length);
  const nearest = new Array<Dot | undefined>(WIDTH * HEIGHT);
  for (const dot of dots) {
    const column = Math.floor(WIDTH / 2 + (dot.seen[0] - across.middle) * scale);
    const row = Math.floor(HEIGHT / 2 - (dot.seen[1] - up.middle) * scale);
    const pixel = row * WIDTH + column;
    if (dot.seen[2] > (nearest[pixel]?.seen[2] ?? -Infinity)) nearest[pixel] = dot;
  }
  const image = new ImageData(WIDTH, HEIGHT);
  nearest.forEach((dot, pixel) => {
    const { seen, colour } = dot!;
    const behind = ((nearest[pixel + WIDTH]?.seen[2] ?? seen[2]) - seen[2]) * scale;
    const light = Math.max(0.5, 1 / (1 + Math.max(0, behind - 1) / SHADOW_PIXELS));
    image.data.set([...colour.map((value) => value * light), 255], 4 * pixel);
  });
  return image;
}

export async function drawThumbnail(
  { trees, edits }: { trees: TreeRef[]; edits: EditLog },
  { signal }: TaskContext,
): Promise<Blob> {
  const shown = trees.slice(0, MAX_TREES);
  const focus = unionAll(
    shown.flatMap((tree) => boxAfterEdits(tree.info.focus, edits, tree) ?? []),
  );
  const dots = await Promise.all(shown.map((tree) => dotsOf(tree, edits, focus, signal)));
  const canvas = new OffscreenCanvas(WIDTH, HEIGHT);
  canvas.getContext('2d')!.putImageData(pixelsOf(dots.flat()), 0, 0);
  return canvas.convertToBlob();
}
