import type { JSX } from 'preact';
import { describeLeftOut, measurementsOf } from '../../../engine/index.ts';
import type { Measurement, MeasurementFormat, VolumeBase } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { download } from '../../ui/download.ts';
import { Choice, NumberField } from '../../ui/fields.tsx';
import { formatCount } from '../../ui/numbers.ts';
import { includesUnmeasured, UnmeasuredToggle } from '../../ui/unmeasured-toggle.tsx';
import { useValue } from '../../ui/value.ts';
import { crossesItself, lengthText, Readings, readingsOf } from './readings.tsx';
import { computeVolume, volumeJobsOf } from './volume-jobs.ts';
import { VolumeProgress } from './volume-progress.tsx';

const BASES = [
  ['fitted', 'Fitted plane'],
  ['lowest', 'Lowest corner'],
  ['height', 'At a height'],
] as const;
const FORMATS: Record<MeasurementFormat, string> = { csv: 'CSV', geojson: 'GeoJSON', dxf: 'DXF' };
const DOUBTFUL_COVERAGE = 0.9;

function VolumeDetails({ page, of }: PageProps & { of: Measurement }): JSX.Element {
  const { id, base = 'fitted', volume, points } = of;
  const measurements = measurementsOf(page.viewer);
  const busy = useValue(volumeJobsOf(page)).has(id);
  const shown = page.viewer.datasets.filter(({ visible }) => visible);
  const lowest = Number(Math.min(...points.map(({ position }) => position[2])).toFixed(6));
  function setBase(chosen: VolumeBase): void {
    measurements.update(id, { base: chosen });
    void computeVolume(page, id);
  }
  return (
    <>
      <Choice
        label="Base"
        value={typeof base === 'number' ? 'height' : base}
        options={BASES}
        onChange={(chosen) => setBase(chosen === 'height' ? lowest : chosen)}
      />
      {typeof base === 'number' && <NumberField label="Height" value={base} onChange={setBase} />}
      {volume && (
        <p class={volume.coverage < DOUBTFUL_COVERAGE ? 'warning' : 'muted'}>
          From {formatCount(volume.points)} points in cells of{' '}
          {lengthText(volume.cell, measurements.unitOf(points))}, which cover{' '}
          {Math.round(100 * volume.coverage)}% of the outline.
        </p>
      )}
      {volume?.leftOut && <p class="muted">Left out: {describeLeftOut(volume.leftOut)}.</p>}
      {(volume?.leftOut ?? shown.some((dataset) => includesUnmeasured(page, dataset))) && (
        <UnmeasuredToggle page={page} datasets={shown} onChange={() => computeVolume(page, id)} />
      )}
      <VolumeProgress page={page} id={id} />
      {!busy && (
        <button onClick={() => computeVolume(page, id)}>
          {volume ? 'Compute again' : 'Compute'}
        </button>
      )}
    </>
  );
}

export function MeasurementDetails({ page, of }: PageProps & { of: Measurement }): JSX.Element {
  const measurements = measurementsOf(page.viewer);
  async function save(format: MeasurementFormat): Promise<void> {
    const blob = await measurements.export(format);
    download(blob, `measurements.${format}`);
    if (format !== 'geojson') return;
    const { crs, note } = JSON.parse(await blob.text());
    if (crs === null) page.notices.info(note);
  }
  return (
    <>
      <Readings of={readingsOf(of, measurements.unitOf(of.points))} />
      {crossesItself(of) && (
        <p class="warning">The outline crosses itself. Drag a corner to untangle it.</p>
      )}
      {of.kind === 'volume' && <VolumeDetails page={page} of={of} />}
      <div class="row" role="group" aria-label="Export the measurements">
        <span class="muted">Export all</span>
        {Object.entries(FORMATS).map(([format, label]) => (
          <button onClick={() => save(format as MeasurementFormat).catch(page.notices.error)}>
            {label}
          </button>
        ))}
      </div>
    </>
  );
}
