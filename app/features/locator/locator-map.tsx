import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { locatorOf } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { useSignal } from '../../ui/hooks.ts';
import { BaseMapChoice } from './base-map.tsx';
import type { BaseMap } from './base-map.tsx';
import { drawPlan } from './plan.ts';
import type { Plan } from './plan.ts';
import './locator.css';

export function LocatorMap({ page }: PageProps): JSX.Element {
  const { viewer, notices } = page;
  const element = useRef<HTMLDivElement>(null);
  const [plan, setPlan] = useState<Plan>();
  // Never saved: opening somebody's scene must not tell a server where its scans are.
  const [tiles, setTiles] = useState<BaseMap>();
  const extent = JSON.stringify(
    locatorOf(viewer).footprints.map(({ corners }) => corners.flat().map(Math.round)),
  );

  const draw = (signal: AbortSignal): unknown =>
    drawPlan(element.current!, page, signal).then((own) => own && setPlan(own), notices.error);
  useSignal(draw, [extent]);
  useEffect(() => {
    plan?.showTiles(tiles, () =>
      notices.info('The base map did not load. Check its address and the network.'),
    );
  }, [plan, tiles]);

  return (
    <section class="locator" aria-label="Locator map">
      <div class="plan" ref={element} />
      {plan?.located && <BaseMapChoice page={page} onChange={setTiles} />}
      {plan && !plan.located && <p class="muted">In the scans' own coordinates</p>}
    </section>
  );
}
