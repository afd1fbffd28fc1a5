/** `stillpoint export` to LAZ and to COPC, side by side with laspy on parallel lazrs and with PDAL. */
import { rmSync, statSync } from 'node:fs';
import { hasOracles } from '../../support/oracles.js';
import { label } from '../bench.js';
import { medianRun, timeCommand, timeOracle } from '../measure.js';

const LASPY = `import sys, laspy
laspy.read(sys.argv[1]).write(sys.argv[2], laz_backend=laspy.LazBackend.LazrsParallel)`;

/** The median of so many runs that write `name`, with the size of that file. */
function measure(bench, name, times, run) {
  const output = bench.path(name);
  return medianRun(bench.small ? 1 : times, async () => {
    bench.flush();
    try {
      return { ...(await run(output)), bytes: statSync(output).size };
    } finally {
      rmSync(output, { force: true });
    }
  });
}

export default async function (bench) {
  const { medium } = bench.sizes;
  const input = bench.scan(medium);
  const ours = (format, scan, times) =>
    measure(bench, `written.${format}`, times, (output) =>
      timeCommand('export', scan, '-o', output),
    );
  const laz = await ours('laz', input, 3);
  const copc = await ours('copc.laz', input, 3);

  if (hasOracles) {
    const lazrs = await measure(bench, 'peer.laz', 3, (output) =>
      timeOracle('python', ['-c', LASPY, input, output]),
    );
    bench.report(`LAS to LAZ, ${label(medium)}, speed against lazrs`, lazrs.seconds / laz.seconds, {
      unit: 'x',
      least: 1,
      detail: { seconds: laz.seconds, peerSeconds: lazrs.seconds, megabytes: laz.megabytes },
    });
    bench.report('LAS to LAZ, size against lazrs', laz.bytes / lazrs.bytes, {
      unit: 'x',
      most: 1.01,
    });

    const pdal = await measure(bench, 'peer.copc.laz', 1, (output) =>
      timeOracle('pdal', [
        'translate',
        input,
        output,
        '--writer',
        'copc',
        '--writers.copc.forward=scale,offset',
      ]),
    );
    bench.report(`LAS to COPC, ${label(medium)}, speed against PDAL`, pdal.seconds / copc.seconds, {
      unit: 'x',
      least: 5,
      detail: {
        seconds: copc.seconds,
        peerSeconds: pdal.seconds,
        sizeRatio: copc.bytes / pdal.bytes,
      },
    });
    bench.report('LAS to COPC, memory against PDAL', copc.megabytes / pdal.megabytes, {
      unit: 'x',
      most: 1 / 3,
      detail: { megabytes: copc.megabytes, peerMegabytes: pdal.megabytes },
    });
  } else {
    bench.skip(
      'LAS to LAZ and to COPC, against lazrs and PDAL',
      'the independent readers are not installed',
    );
  }
}
