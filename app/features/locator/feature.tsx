import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { locatorOf } from '../../../engine/index.ts';
import type { PageFeature, PageProps } from '../../page.ts';
import { Toggle } from '../../ui/fields.tsx';
import type { Plan } from './plan.ts';
import './locator.css';

const FOLDED_MAP = 'M3 6l6-2 6 2 6-2v14l-6 2-6-2-6 2zM9 4v14M15 6v14';

function LocatorMap({ page }: PageProps): JSX.Element {
  const { viewer, notices } = page;
  const element = useRef<HTMLDivElement>(null);
  const [plan, setPlan] = useState<Plan>();
  // Never saved: opening somebody's scene must not tell a server where its scans are.
  const [tiles, setTiles] = useState(false);
  const extent = JSON.stringify(
    locatorOf(viewer).footprints.map(({ corners }) => corners.flat().map(Math.round)),
  );

  useEffect(() => {
    const controller = new AbortController();
    import('./plan.ts')
      .then(({ drawPlan }) => drawPlan(element.current!, page, controller.signal))
      .then((drawn) => drawn && setPlan(drawn))
      .catch((error) => notices.error(error));
    return () => controller.abort();
  }, [extent]);

  useEffect(() => {
    plan?.showTiles(tiles, () =>
      notices.info('The background did not load. It needs the internet.'),
    );
  }, [plan, tiles]);

  return (
    <section class="locator" aria-label="Locator map">
      <div class="plan" ref={element} />
      {plan?.located && (
        <Toggle label="Background from OpenStreetMap" value={tiles} onChange={setTiles} />
      )}
      {plan && !plan.located && <p class="muted">In the scans' own coordinates</p>}
    </section>
  );
}

export default {
  order: 34,
  start: ({ viewer }) => void locatorOf(viewer),

  commands({ viewer }) {
    const locator = locatorOf(viewer);
    return [
      {
        label: 'Locator map',
        about: 'Show where the scans and the camera are',
        button: { bar: 'view', word: 'Map', icon: FOLDED_MAP },
        pressed: locator.shown,
        run: () => (locator.shown = !locator.shown),
      },
    ];
  },

  Overlay({ page }) {
    const locator = locatorOf(page.viewer);
    return locator.shown && locator.footprints.length > 0 ? <LocatorMap page={page} /> : null;
  },
} satisfies PageFeature;
