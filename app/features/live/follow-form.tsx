import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { followSource } from '../../../engine/index.ts';
import type { FollowedSource } from '../../../engine/index.ts';
import { perPage } from '../../page.ts';
import type { Page, PageProps } from '../../page.ts';
import { ErrorLine } from '../../ui/error-line.tsx';
import { useValue, Value } from '../../ui/value.ts';

/** The sources that are being followed. They go on while the form is closed. */
const sourcesOf = perPage(() => new Value<readonly FollowedSource[]>([]));

function follow(page: Page, address: string, crs: string): void {
  const sources = sourcesOf(page);
  const source = followSource(page.viewer, address, { crs: crs || undefined });
  sources.set([...sources.get(), source]);
  source.ended
    .then(({ name, points }) =>
      page.notices.info(`${name} has ended, with ${points.toLocaleString('en')} points.`),
    )
    // The scan's row in the list shows its error.
    .catch(() => {})
    .finally(() => sources.set(sources.get().filter((own) => own !== source)));
}

export function FollowForm({ page }: PageProps): JSX.Element {
  const [problem, setProblem] = useState('');
  function submit(event: JSX.TargetedEvent<HTMLFormElement>): void {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    const [address, crs] = ['address', 'crs'].map((name) => String(form.get(name)).trim());
    try {
      follow(page, address, crs);
      setProblem('');
    } catch (error) {
      setProblem((error as Error).message);
    }
  }
  return (
    <>
      <form class="stack" onSubmit={submit}>
        <p class="muted">
          A WebSocket or an HTTP stream that sends a line of x y z for each point. The scan is kept
          once the source ends or you stop it.
        </p>
        <label class="stack">
          <span>Address of the source</span>
          <input type="url" name="address" required placeholder="wss://" />
        </label>
        <label class="stack">
          <span>Coordinate system, if it has one</span>
          <input type="text" name="crs" placeholder="EPSG:25832" />
        </label>
        <ErrorLine text={problem} />
        <div class="row">
          <button class="primary">Follow</button>
        </div>
      </form>
      {useValue(sourcesOf(page)).map(({ dataset, stop }) => (
        <button key={dataset} onClick={stop}>
          Stop and keep {dataset.name}
        </button>
      ))}
    </>
  );
}
