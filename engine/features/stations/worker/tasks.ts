import type { TaskContext } from '../../../../scheduler/messages.ts';
import { COLOUR_NAMES } from '../../../formats/attribute-names.ts';
import { colourDepth } from '../../../formats/colour-depth.ts';
import { meaningOf } from '../../../formats/schema.ts';
import { attributesForValues, missingValuesOf } from '../../../formats/unmeasured.ts';
import type { NodeInput } from '../../../reading/node-input.ts';
import { readEditedNode } from '../../../reading/worker/edited-node.ts';
import { placed } from '../../../reading/worker/region-points.ts';
import type { Placement } from '../../../reading/worker/region-points.ts';
import { STATION } from '../../../reading/worker/uncoloured-points.ts';
import { fitGains } from './fit-gains.ts';
import { ROW_LENGTH } from './overlaps.ts';
import type { LightSample } from './overlaps.ts';

const CHANNEL_NAMES = [...COLOUR_NAMES, 'intensity'];

interface SampleInput extends NodeInput {
  placement: Placement;
  source: number;
  intensity: [darkness: number, span: number];
}

export const tasks = {
  fitGains,

  async sampleLight(input: SampleInput, context: TaskContext): Promise<LightSample> {
    const { tree, node, placement, source } = input;
    const { schema, ranges } = tree.info;
    const names = [
      ...CHANNEL_NAMES,
      STATION,
      ...attributesForValues(CHANNEL_NAMES, schema, ranges),
    ];
    const points = await readEditedNode(tree, node, input, names, context.signal);
    const positions = await placed(points.positions, placement);
    const stations = points.attributes.get(STATION);
    const rows = new Float32Array(points.count * ROW_LENGTH);
    for (let i = 0; i < points.count; i++) {
      for (let axis = 0; axis < 3; axis++) rows[i * ROW_LENGTH + axis] = positions[3 * i + axis];
      rows[(i + 1) * ROW_LENGTH - 1] = Number(stations?.[i] ?? 0);
    }
    const [[darkness, span], depth] = [input.intensity, colourDepth(schema, ranges)];
    CHANNEL_NAMES.forEach((name, channel) => {
      const attribute = schema.attributes.find((own) => own.name === name);
      const column = points.attributes.get(name);
      if (!attribute || !column || (channel < 3 && depth === 0)) return;
      const missing = missingValuesOf(points, schema, name);
      for (let i = 0; i < points.count; i++) {
        const value =
          channel < 3
            ? Number(column[i]) / depth
            : (meaningOf(attribute, column[i]) - darkness) / span;
        if (!missing?.[i] && Number.isFinite(value)) rows[i * ROW_LENGTH + 3 + channel] = value;
      }
    });
    context.transfer(rows.buffer);
    return { source, rows };
  },
};
