/** With `?benchmark` in the address, measures frame times on this device. */
import { useState } from 'preact/hooks';
import type { PageFeature } from '../../page.ts';
import { useJob } from '../../ui/run-with-progress.ts';
import { Section } from '../../ui/section.tsx';

const wanted = new URLSearchParams(location.search).has('benchmark');

export default {
  order: 1,

  List({ page: { viewer, canvas, notices } }) {
    const [running, run] = useJob(notices);
    const [figures, setFigures] = useState('');
    async function measure(): Promise<void> {
      const { measureFrames } = await import('./measure-frames.ts');
      setFigures(JSON.stringify(await measureFrames(viewer, canvas), null, 1));
    }

    if (!wanted) return null;
    return (
      <Section title="Benchmark" open>
        <p class="muted">Open a scan. The camera circles it for six seconds, then holds still.</p>
        <button disabled={!!running || viewer.datasets.length === 0} onClick={() => run(measure)}>
          {running ? 'Measuring…' : 'Measure frame times'}
        </button>
        {figures && <textarea aria-label="Benchmark results" rows={16} readOnly value={figures} />}
      </Section>
    );
  },
} satisfies PageFeature;
