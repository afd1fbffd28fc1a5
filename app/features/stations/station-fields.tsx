import type { JSX } from 'preact';
import { appearanceOf, stationsOf } from '../../../engine/index.ts';
import type { Rgb, Station } from '../../../engine/index.ts';
import type { Page, PageProps } from '../../page.ts';
import { ColourField } from '../appearance/api.ts';
import { Toggle } from '../../ui/fields.tsx';

export async function setEvenLight({ viewer, notices }: Page, on: boolean): Promise<void> {
  const dismiss = on ? notices.info('Comparing the stations…') : undefined;
  try {
    const stations = stationsOf(viewer);
    const adjusted = await stations.setEvenLight(on);
    if (!on || !stations.evenLight) return;
    notices.info(
      adjusted > 0
        ? `The light of ${adjusted} stations is evened out. Stored values are unchanged.`
        : 'No stations overlap yet, so there is nothing to even out.',
    );
  } catch (error) {
    notices.error(error);
  } finally {
    dismiss?.();
  }
}

interface Props extends PageProps {
  /** One, or all of a dataset's. */
  stations: readonly Station[];
  onVisit?: () => void;
}

export function StationFields({ page, stations: own, onVisit }: Props): JSX.Element {
  const stations = stationsOf(page.viewer);
  const [first] = own;
  const isSingle = own.length === 1;

  function tintAll(on: boolean): void {
    const categories = appearanceOf(page.viewer).categoriesOf(first.dataset, 'scanIndex');
    const colourOf = ({ index }: Station): Rgb =>
      categories.find(({ value }) => value === index)?.colour ?? [255, 200, 87];
    for (const station of own) stations.setTint(station, on ? colourOf(station) : undefined);
  }

  function showAlone(): void {
    for (const other of stations.list.filter(({ dataset }) => dataset === first.dataset))
      stations.setVisible(other, other.index === first.index);
  }

  return (
    <div class="stack">
      {isSingle && (
        <>
          <p class="muted">
            {first.position?.map((value) => value.toFixed(3)).join(', ') ??
              'The file does not say where this station stood.'}
          </p>
          <div class="row wrap">
            {onVisit && <button onClick={onVisit}>Look around from here</button>}
            <button onClick={showAlone}>Show only this station</button>
          </div>
        </>
      )}
      <Toggle
        label={isSingle ? 'Tint this station' : 'Tint each station'}
        value={own.every(({ tint }) => tint)}
        onChange={tintAll}
      />
      {isSingle && first.tint && (
        <ColourField
          label="Tint"
          value={first.tint}
          onChange={(tint) => stations.setTint(first, tint)}
        />
      )}
      <Toggle
        label="Even out the light"
        value={stations.evenLight}
        onChange={(on) => void setEvenLight(page, on)}
      />
    </div>
  );
}
