import type { TaskContext } from '../../../../scheduler/messages.ts';
import type { PhotographRef } from '../../../reading/photograph-refs.ts';
import { routeColoured } from './coloured-rows.ts';
import { decodePhotograph } from './decode.ts';
import type { DecodedImage, DecodeOptions } from './decode.ts';
import { listFiles, listTable } from './list-photographs.ts';
import { samplePhotograph } from './sample-photograph.ts';

export const tasks = {
  async decode(
    input: DecodeOptions & { photograph: PhotographRef },
    context: TaskContext,
  ): Promise<DecodedImage> {
    const image = await decodePhotograph(input.photograph, input, context.signal);
    context.transfer(image.data.buffer);
    return image;
  },

  listFiles,
  listTable,
  sample: samplePhotograph,
  routeColoured,
};
