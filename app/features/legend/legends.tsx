import type { JSX } from 'preact';
import { appearanceOf, lengthScaleOf, panesOf } from '../../../engine/index.ts';
import type { Dataset, Legend, PaneView, Viewer } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { useViewer } from '../../ui/hooks.ts';
import { hexOf } from '../../ui/numbers.ts';
import { CategoryList, labelOfAttribute } from '../appearance/api.ts';
import './legend.css';

const REFRESH_MILLISECONDS = 400;
/** Tiles are coloured alike, so the first few of a pane speak for the rest. */
const MAX_SCANS = 8;
const MAX_LEGENDS = 2;
/** In a smaller pane a legend would hide the scan. */
const LEAST_PANE_PIXELS = 200;
/** A list of classes may take this share of its pane's height. It shortens itself to so many rows. */
const HEIGHT_SHARE = 0.4;
const ROW_PIXELS = 19;
const MAX_ROWS = 12;

function titleOf(viewer: Viewer, { colourBy, ramp }: Legend, dataset: Dataset): string {
  if (typeof colourBy === 'object') return labelOfAttribute(colourBy.attribute);
  if (colourBy !== 'height') return ramp ? 'Intensity' : 'Class';
  const { unit } = lengthScaleOf(viewer, [{ position: dataset.bounds.min, dataset }]);
  return unit === 'units' ? 'Height' : `Height, ${unit}`;
}

/** The pane's legends with their titles. Those that say the same are given once. */
function legendsOf(viewer: Viewer, pane: PaneView): [string, Legend][] {
  const distinct = new Map<string, [string, Legend]>();
  for (const dataset of pane.datasets.filter(({ points }) => points > 0).slice(0, MAX_SCANS)) {
    const legend = appearanceOf(viewer).legendOf(dataset);
    const { colourBy, ramp, categories } = legend;
    if (!ramp && !categories) continue;
    const key = JSON.stringify([colourBy, ramp?.range, ramp?.colours]);
    const all = [...(distinct.get(key)?.[1].categories ?? []), ...(categories ?? [])];
    const merged = [...new Map(all.map((own) => [own.name, own])).values()];
    distinct.set(key, [titleOf(viewer, legend, dataset), { ...legend, categories: merged }]);
  }
  const room = Math.floor((HEIGHT_SHARE * (pane.rect[3] - pane.rect[1])) / ROW_PIXELS);
  const fits = ([, { categories }]: [string, Legend]): boolean =>
    Math.min(categories!.length, MAX_ROWS) <= room;
  return [...distinct.values()].filter(fits).slice(0, MAX_LEGENDS);
}

function Ramp({ range: [from, to], colours }: NonNullable<Legend['ramp']>): JSX.Element {
  // Enough decimals to tell a hundredth of the range.
  const decimals = Math.min(9, Math.max(0, 2 - Math.floor(Math.log10(Math.abs(to - from) || 1))));
  return (
    <>
      <div class="bar" style={{ background: `linear-gradient(to right, ${colours.map(hexOf)})` }} />
      <p class="ends">
        {[from, to].map((value) => (
          <span>{Number(value.toFixed(decimals))}</span>
        ))}
      </p>
    </>
  );
}

/** What the colours mean, in the bottom left corner of each pane. */
export function Legends({ page: { viewer } }: PageProps): JSX.Element {
  useViewer(viewer, 'frame', REFRESH_MILLISECONDS);
  const roomy = panesOf(viewer).filter(
    ({ rect: [left, top, right, bottom] }) =>
      Math.min(right - left, bottom - top) >= LEAST_PANE_PIXELS,
  );
  const ofPanes = roomy.map((pane) => ({ rect: pane.rect, legends: legendsOf(viewer, pane) }));
  const texts = ofPanes.map(({ legends }) => JSON.stringify(legends));
  return (
    <>
      {ofPanes.map(
        ({ rect, legends }, index) =>
          legends.length > 0 &&
          texts.indexOf(texts[index]) === index && (
            <div
              class="legend"
              role="group"
              aria-label="Colours"
              style={{ left: rect[0], top: `min(${rect[3]}px, 100% - var(--above-status))` }}
            >
              {legends.map(([title, { ramp, categories }]) => (
                <div>
                  <p>{title}</p>
                  {ramp ? (
                    <Ramp {...ramp} />
                  ) : (
                    <CategoryList categories={categories!.slice(0, MAX_ROWS)} />
                  )}
                  {categories!.length > MAX_ROWS && <p>and {categories!.length - MAX_ROWS} more</p>}
                </div>
              ))}
            </div>
          ),
      )}
    </>
  );
}
