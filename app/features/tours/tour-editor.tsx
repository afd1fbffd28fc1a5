import type { JSX } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import { navigationOf, shownAt, tourOf } from '../../../engine/index.ts';
import type { Waypoint } from '../../../engine/index.ts';
import type { Page, PageProps } from '../../page.ts';
import { Choice } from '../../ui/fields.tsx';
import { ItemRow } from '../../ui/marks/item-row.tsx';
import { SpeedField } from '../../ui/speed-field.tsx';
import { useValue } from '../../ui/value.ts';
import { titleOf } from './riding.ts';
import { tourStateOf } from './state.ts';
import { VideoExport } from './video-export.tsx';

function show(page: Page, waypoint: Waypoint): void {
  const [position, target] = [waypoint.position, waypoint.target].map((own) =>
    shownAt({ position: own, dataset: waypoint.dataset }),
  );
  tourStateOf(page).selected.set(waypoint.id);
  void navigationOf(page.viewer).flyTo({ ...waypoint, position, target });
}

function Links({ page, of }: PageProps & { of: Waypoint }): JSX.Element {
  const tour = tourOf(page.viewer);
  const others = tour.waypoints.filter((own) => own !== of);
  const unlinked = others.filter(({ id }) => !of.links.includes(id));
  const linked = others.filter(({ id }) => of.links.includes(id));
  const setLinks = (links: number[]): void => void tour.update(of.id, { links });
  return (
    <>
      <div class="row wrap">
        {linked.map((own) => (
          <button
            aria-label={`Unlink from ${titleOf(own)}`}
            onClick={() => setLinks(of.links.filter((id) => id !== own.id))}
          >
            {titleOf(own)} ×
          </button>
        ))}
      </div>
      {unlinked.length > 0 && (
        <Choice<string>
          label="Link to"
          value=""
          options={[
            ['', 'Choose…'],
            ...unlinked.map((own) => [`${own.id}`, titleOf(own)] as const),
          ]}
          onChange={(id) => setLinks([...of.links, Number(id)])}
        />
      )}
      {linked.map((own) => (
        <button onClick={() => tourStateOf(page).selected.set(tour.insert(of.id, own.id).id)}>
          Insert this view on the way to {titleOf(own)}
        </button>
      ))}
      <button onClick={() => tour.update(of.id, { view: navigationOf(page.viewer).camera })}>
        Move it to this view
      </button>
    </>
  );
}

export function TourEditor({ page }: PageProps): JSX.Element {
  const tour = tourOf(page.viewer);
  const { waypoints } = tour;
  const { editing, selected } = tourStateOf(page);
  const chosen = useValue(selected);
  const current = waypoints.find(({ id }) => id === chosen) ?? waypoints.at(-1);
  useLayoutEffect(() => {
    editing.set(true);
    return () => editing.set(false);
  }, []);
  return (
    <>
      <button onClick={() => selected.set(tour.add({ links: current ? [current.id] : [] }).id)}>
        Add a waypoint at this view
      </button>
      <p class="muted">
        {current
          ? `It will be linked to ${titleOf(current)}. To branch off, go to another first.`
          : 'Move to each view in turn and add it. Name those that are places.'}
      </p>
      <ul class="stack">
        {waypoints.map((own) => (
          <ItemRow
            key={own.id}
            label={`Name of waypoint ${own.id}`}
            value={own.name}
            placeholder={titleOf(own)}
            onChange={(name) => tour.update(own.id, { name })}
            onShow={() => show(page, own)}
            onRemove={() => tour.remove(own.id)}
          >
            {own === current && <Links page={page} of={own} />}
          </ItemRow>
        ))}
      </ul>
      {waypoints.length > 1 && (
        <>
          <SpeedField page={page} of={tour} />
          <button class="primary" onClick={() => tour.enter()}>
            Take the tour
          </button>
          <VideoExport page={page} />
        </>
      )}
    </>
  );
}
