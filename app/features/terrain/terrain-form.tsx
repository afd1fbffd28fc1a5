import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { exportContours, exportGrid } from '../../../engine/index.ts';
import type { Dataset, Surface } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { chosenAmong, DatasetChoice } from '../../ui/dataset-choice.tsx';
import { Choice, NumberField, Toggle } from '../../ui/fields.tsx';
import { useValue } from '../../ui/value.ts';
import { WorkButton } from '../../ui/work-button.tsx';
import type { Work } from '../../ui/work-button.tsx';
import { saveAs } from '../export/api.ts';
import { findGround, questionOf, showTerrain } from './jobs.ts';

const SURFACES = [
  ['ground', 'Ground'],
  ['top', 'Highest points'],
  ['height', 'Height above ground'],
  ['density', 'Point density'],
  ['intensity', 'Intensity'],
  ['colour', 'Colour'],
] as const;
const FORMATS = [
  ['dxf', 'DXF'],
  ['geojson', 'GeoJSON'],
] as const;

const counted = (count: number): string => count.toLocaleString('en');

export function TerrainForm({ page, datasets }: PageProps & { datasets: Dataset[] }): JSX.Element {
  const question = useValue(questionOf(page));
  const [chosen, setChosen] = useState<Dataset>();
  const [addsHeights, setAddsHeights] = useState(false);
  const [surface, setSurface] = useState<Surface>('ground');
  const [format, setFormat] = useState<(typeof FORMATS)[number][0]>('dxf');
  const [cell, setCell] = useState(0.5);
  const [interval, setSpacing] = useState(0.5);

  const dataset = chosenAmong(datasets, chosen);
  const stem = dataset.name.replace(/\.\w+(?= \(|$)/, '');
  const saveGrid: Work = (listeners) =>
    saveAs(`${stem} ${surface}.tif`, async (output) => {
      const { width, height } = await exportGrid(page.viewer, dataset, output, {
        ...listeners,
        surface,
        cell,
      });
      return `${counted(width)} by ${counted(height)} cells`;
    });
  const saveContours: Work = (listeners) =>
    saveAs(`${stem} contours.${format}`, async (output) => {
      const { lines } = await exportContours(page.viewer, dataset, output, {
        ...listeners,
        format,
        cell,
        interval,
      });
      return `${counted(lines)} lines`;
    });
  const find: Work = (listeners) =>
    // The new scan then takes the hidden original's place in the choice.
    findGround(page, dataset, addsHeights)(listeners).finally(() => setChosen(undefined));

  return (
    <>
      <DatasetChoice label="Scan" among={datasets} value={dataset} onChange={setChosen} />
      <Toggle label="Add height above ground" value={addsHeights} onChange={setAddsHeights} />
      {question && (
        <>
          <p role="status">
            {counted(question.count.ground)} of {counted(question.count.points)} points are ground.{' '}
            {counted(question.count.changed)} would change their class. The picture shows its
            surface.
          </p>
          <button class="primary" onClick={question.accept}>
            Add as a new scan
          </button>
        </>
      )}
      <WorkButton page={page} label="Find ground" work={find} />
      <p class="muted">
        Terrain and contours use class 2, or find the ground if the scan has none. Lengths are in
        the scan's own unit.
      </p>
      <Choice label="Surface" value={surface} options={SURFACES} onChange={setSurface} />
      <NumberField label="Cell size" min={1e-6} value={cell} onChange={setCell} />
      <WorkButton page={page} label="Save terrain" work={saveGrid} />
      <WorkButton
        page={page}
        label="Show the ground shaded"
        work={showTerrain(page, dataset, cell)}
      />
      <NumberField label="Interval" min={1e-6} value={interval} onChange={setSpacing} />
      <Choice label="Contour file" value={format} options={FORMATS} onChange={setFormat} />
      <WorkButton page={page} label="Save contours" work={saveContours} />
    </>
  );
}
