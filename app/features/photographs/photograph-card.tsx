import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { photographsOf } from '../../../engine/index.ts';
import type { Photograph } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { CLOSE_ICON, IconButton } from '../../ui/icon-button.tsx';
import './photographs.css';

interface Props extends PageProps {
  current: Photograph;
  onShow(photograph: Photograph): void;
}

/** It stays at the bottom, so that a tool can be used in the photograph. */
export function PhotographCard({ page, current, onShow }: Props): JSX.Element {
  const photographs = photographsOf(page.viewer);
  const siblings = photographs.list.filter(({ layer }) => layer === current.layer);
  const step = (by: number): void => onShow(siblings.at((current.index + by) % siblings.length)!);
  useEffect(() => {
    // This runs before the tool's own listener, so that one Escape ends only the tool.
    const close = ({ key }: KeyboardEvent): void =>
      void (key === 'Escape' && !page.tool.get() && photographs.close());
    addEventListener('keydown', close, true);
    return () => removeEventListener('keydown', close, true);
  }, []);
  return (
    <section class="tool-card photograph" aria-label="Photograph">
      <div class="stack">
        <div class="row">
          <strong>{current.name}</strong>
          {siblings.length > 1 && (
            <>
              <IconButton
                label="Previous photograph"
                path="M15 6l-6 6 6 6"
                onClick={() => step(-1)}
              />
              <IconButton label="Next photograph" path="M9 6l6 6-6 6" onClick={() => step(1)} />
            </>
          )}
        </div>
        <div class="row">
          <span class="muted">Scan</span>
          <input
            type="range"
            aria-label="From scan to photograph"
            {...{ min: 0, max: 1, step: 0.01, value: photographs.opacity }}
            onInput={(event) => (photographs.opacity = event.currentTarget.valueAsNumber)}
          />
          <span class="muted">Photograph</span>
        </div>
        {!current.position && (
          <p class="muted">Its camera is not known, so it is not in register with the points.</p>
        )}
      </div>
      <IconButton label="Close the photograph" path={CLOSE_ICON} onClick={photographs.close} />
    </section>
  );
}
