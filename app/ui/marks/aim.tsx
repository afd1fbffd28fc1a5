/** Pointing at the scans with a tool: by click, by tap, or by Space at the middle of the view. */
import type { ComponentChildren, JSX } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import type { Page, PageProps } from '../../page.ts';
import { CLOSE_ICON, IconButton } from '../icon-button.tsx';
import { onTap } from '../pointer-and-keys.ts';
import { steeredPane } from '../steered-pane.ts';

function middleOfView({ viewer }: Page): [number, number] {
  const pane = steeredPane(viewer);
  const [x, y] = pane.project(pane.camera.target)!;
  return [x, y];
}

export function onAim(page: Page, tool: string, listener: (x: number, y: number) => void): void {
  const aim = (x: number, y: number): void => void (page.tool.get() === tool && listener(x, y));
  onTap(page.canvas, aim);
  page.canvas.addEventListener('keydown', ({ key, repeat }) => {
    if (key === ' ' && !repeat) aim(...middleOfView(page));
  });
}

interface Props extends PageProps {
  label: string;
  /** Shows where Space would point. */
  aims?: boolean;
  children: ComponentChildren;
}

/** The controls of the active tool, over the top of the picture. */
export function ToolCard({ page, label, aims, children }: Props): JSX.Element {
  useLayoutEffect(() => {
    page.canvas.focus();
    page.canvas.classList.toggle('aiming', Boolean(aims));
    return () => page.canvas.classList.remove('aiming');
  }, []);
  const [left, top] = middleOfView(page);
  return (
    <>
      {aims && <div class="crosshair" style={{ left, top }} />}
      <section class="tool-card" aria-label={label}>
        <div class="stack">{children}</div>
        <IconButton
          label={`Close ${label.toLowerCase()}`}
          path={CLOSE_ICON}
          onClick={() => page.tool.set(undefined)}
        />
      </section>
    </>
  );
}
