import type { JSX } from 'preact';
import { headingOf, lengthScaleOf, navigationOf, panesOf } from '../../../engine/index.ts';
import type { PaneView } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { useViewer } from '../../ui/hooks.ts';
import './navigation.css';

const LONGEST_BAR_PIXELS = 110;

/** The longest 1, 2 or 5 times a power of ten that is no more than `limit`. */
function roundLength(limit: number): number {
  const power = 10 ** Math.floor(Math.log10(limit));
  return Number((power * ([5, 2].find((digit) => digit * power <= limit) ?? 1)).toPrecision(1));
}

/** In perspective no one scale holds across the picture, so only an orthographic pane has this. */
function ScaleBar({ page, pane }: PageProps & { pane: PaneView }): JSX.Element {
  const { camera } = pane;
  // The bar has the unit and the scale of the scan that the camera looks at.
  const dataset = pane.datasets.length === 1 ? pane.datasets[0] : undefined;
  const { unit, stretch } = lengthScaleOf(page.viewer, [{ position: camera.target, dataset }]);
  // The bar lies along the screen, which is at the heading's angle to the map's x.
  const turn = (headingOf(camera) * Math.PI) / 180;
  const shrink = Math.hypot(Math.cos(turn) / stretch[0], Math.sin(turn) / stretch[1]);
  const unitsPerPixel = pane.unitsPerPixel(camera.target) * shrink;
  const length = roundLength(unitsPerPixel * LONGEST_BAR_PIXELS);
  return (
    <div class="scale-bar" style={{ width: length / unitsPerPixel }}>
      {`${length} ${length === 1 && unit === 'units' ? 'unit' : unit}`}
    </div>
  );
}

function CompassAndScaleBar({ page, pane }: PageProps & { pane: PaneView }): JSX.Element {
  const { camera, rect } = pane;
  const heading = headingOf(camera);
  const label = `Heading ${Math.round(heading) % 360}°. Face north`;
  const top = `min(${rect[3]}px, 100% - var(--clear-bottom))`;
  // The view bar runs down the right edge, past the corner of an upper pane.
  const isUpper = rect[3] < page.canvas.clientHeight;
  const left = isUpper ? `min(${rect[2]}px, 100% - var(--clear-right))` : rect[2];
  return (
    <div class="bearings" style={{ left, top }}>
      {camera.projection === 'orthographic' && <ScaleBar page={page} pane={pane} />}
      <button
        class="compass"
        hidden={camera !== navigationOf(page.viewer).camera}
        aria-label={label}
        title={label}
        onClick={() => navigationOf(page.viewer).faceNorth()}
      >
        <svg viewBox="-20 -20 40 40" aria-hidden="true" style={{ rotate: `${-heading}deg` }}>
          <path class="north" d="M0-7l4 11h-8z" />
          <path d="M0 15l4-11h-8z" />
          <text y="-9">N</text>
        </svg>
      </button>
    </div>
  );
}

/** A scale bar for each camera that has a scale, and a compass for the one that is steered. */
export function Compasses({ page }: PageProps): JSX.Element {
  useViewer(page.viewer, 'frame');
  const panes = panesOf(page.viewer);
  const lastOfEach = new Map(panes.map((pane) => [pane.camera, pane]));
  return (
    <>
      {[...lastOfEach.values()].map((pane) => (
        <CompassAndScaleBar page={page} pane={pane} />
      ))}
    </>
  );
}
