import { createLazPerf } from 'laz-perf';

/** A whole LAZ file in laz-perf, a decoder that is not ours. */
export async function openInLazPerf(file) {
  const module = await createLazPerf();
  const input = module._malloc(file.length);
  module.HEAPU8.set(file, input);
  const reader = new module.LASZip();
  reader.open(input, file.length);
  return { module, reader };
}
