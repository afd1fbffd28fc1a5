import type { JSX } from 'preact';
import { useJob } from '../../ui/run-with-progress.ts';
import { chooseFiles } from './file-input.tsx';
import { openFiles } from './open-files.ts';
import { DEMOS, generateDemo } from './demo/demos.ts';
import type { DemoName } from './demo/demos.ts';
import type { PageProps } from '../../page.ts';

export function Welcome({ page }: PageProps): JSX.Element {
  const [generating, run] = useJob(page.notices);
  const busy = Boolean(generating);
  const openDemos = (names: readonly DemoName[]): Promise<void> =>
    run(async () => openFiles(page, await Promise.all(names.map(generateDemo))));

  return (
    <div class="welcome">
      <h2>Drop laser scans here</h2>
      <p>
        LAS, LAZ, E57, PLY, PCD, PTS, PTX, text, COPC, EPT or Potree, zipped or not. They stay on
        this device.
      </p>
      <button class="primary" onClick={chooseFiles}>
        Choose files
      </button>
      <p class="muted">{busy ? 'Generating the demo…' : 'Or try a generated demo scan:'}</p>
      <div class="row wrap">
        {DEMOS.map((name) => (
          <button disabled={busy} onClick={() => openDemos([name])}>
            Demo {name}
          </button>
        ))}
        <button disabled={busy} onClick={() => openDemos(DEMOS)}>
          Both
        </button>
      </div>
      {page.features.map((feature) => feature.Welcome && <feature.Welcome page={page} />)}
    </div>
  );
}
