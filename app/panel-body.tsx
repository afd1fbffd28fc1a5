import type { JSX } from 'preact';
import { Inspector } from './inspector.tsx';
import type { PageProps } from './page.ts';
import { findItem, SceneList } from './scene-list.tsx';
import { useValue } from './ui/value.ts';
import './panel-body.css';

export function PanelBody({ page }: PageProps): JSX.Element {
  const items = page.features.flatMap((feature) => feature.items?.(page) ?? []);
  useValue(page.job);
  return (
    <>
      <SceneList page={page} items={items} />
      <Inspector page={page} item={findItem(items, page.selected.get())} />
    </>
  );
}
