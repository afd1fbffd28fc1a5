import type { JSX } from 'preact';
import { useLayoutEffect, useMemo } from 'preact/hooks';
import { exportPoints, profilesOf } from '../../../engine/index.ts';
import type { Profile } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { offerExport } from '../../ui/export-offer.ts';
import { NumberField, Toggle } from '../../ui/fields.tsx';
import { useSubscription } from '../../ui/hooks.ts';
import { CLOSE_ICON, IconButton } from '../../ui/icon-button.tsx';
import { unitOf } from '../../ui/numbers.ts';
import { LEAST_LENGTH } from '../../ui/shapes/space.ts';
import { Chart } from './chart.tsx';
import { Plot } from './plot.ts';
import type { PlottedPoint } from './raster.ts';

interface Props extends PageProps {
  name: string;
  profile: Profile;
  /** The point under the pointer. */
  marked?: PlottedPoint;
  onMark(point: PlottedPoint | undefined): void;
  onWidth(width: number): void;
  onClose(): void;
}

const REFRESH_MILLISECONDS = 16;

function describe({ dataset, distance, position }: PlottedPoint, unit: string): string {
  const [x, y, z] = position.map((value) => value.toFixed(3));
  return `Distance ${distance.toFixed(3)}${unit}, height ${z}${unit}, at ${x}, ${y} in ${dataset.name}`;
}

export function ProfilePanel(props: Props): JSX.Element {
  const { page, name, profile, marked, onMark, onWidth, onClose } = props;
  const { viewer } = page;
  const profiles = profilesOf(viewer);
  const plot = useMemo(() => new Plot(viewer), [viewer]);
  useSubscription(plot, (listener) => plot.revision.subscribe(listener), REFRESH_MILLISECONDS);
  useLayoutEffect(() => {
    onMark(undefined);
    plot.load(profile);
    return () => plot.stop();
  }, [JSON.stringify(profile), profiles.revision]);

  const unit = unitOf(profiles.metresPerUnit);
  const { progress, counts, error } = plot;
  const save = (): void =>
    offerExport(page, {
      label: `Export ${name}`,
      name: name.toLowerCase().replaceAll(/[^\p{L}\p{N}]+/gu, '-'),
      write: (output, settings) => exportPoints(viewer, output, { ...settings, profile }),
    });
  return (
    <section class="profile-panel" aria-label={name} aria-busy={progress !== undefined}>
      <header class="row">
        <div class="row wrap">
          <h2>{name}</h2>
          <NumberField label="Width" value={profile.width} min={LEAST_LENGTH} onChange={onWidth} />
          <Toggle
            label="True scale"
            value={plot.trueScale}
            onChange={(on) => (plot.trueScale = on)}
          />
          <button onClick={() => plot.fit()}>Fit</button>
          <button onClick={save}>Export…</button>
        </div>
        <IconButton label="Close the profile" path={CLOSE_ICON} onClick={onClose} />
      </header>
      <Chart plot={plot} unit={unit} marked={marked} onPoint={onMark} />
      <footer class="row muted">
        {progress !== undefined && <progress aria-label="Reading the profile" value={progress} />}
        {error && <p class="error">{error.message}</p>}
        {marked ? (
          <output>{describe(marked, unit)}</output>
        ) : (
          [...counts].map(([dataset, count]) => (
            <span>
              <i style={{ background: plot.colourOf(dataset) }} /> {dataset.name}:{' '}
              {count.toLocaleString('en')} points
            </span>
          ))
        )}
        {progress === undefined &&
          !error &&
          counts.size === 0 &&
          'No point lies along this line. Try a greater width.'}
      </footer>
    </section>
  );
}
