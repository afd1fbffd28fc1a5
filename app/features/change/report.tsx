/** One page to print: the picture, its legend, the figures and the method. */
import { render } from 'preact';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { appearanceOf, describeCrs, renderPicture } from '../../../engine/index.ts';
import type { Comparison, Dataset } from '../../../engine/index.ts';
import type { Page, PageProps } from '../../page.ts';
import { Dialog } from '../../ui/dialog.tsx';
import { Choice } from '../../ui/fields.tsx';
import { countText, ElementTable, Figures, lengthText } from './figures.tsx';
import { HistogramView, useHistogram } from './histogram.tsx';

interface Props extends PageProps {
  dataset: Dataset;
  comparison: Comparison;
}

const PICTURE = { width: 1400, height: 860 };
/** So many rows leave the report on one sheet of A4 or Letter. */
const LISTED_ELEMENTS = 8;
const VIEWS = [
  ['camera', 'As on screen'],
  ['plan', 'Plan, with a scale bar'],
] as const;
type View = (typeof VIEWS)[number][0];

function methodOf({ page, comparison }: Props): string {
  const { reference, scales, tolerance, registrationError = 0, maxDistance } = comparison;
  const length = (value: number): string => lengthText(page.viewer, value);
  const limit =
    maxDistance === undefined
      ? ''
      : ` Points further away than ${length(maxDistance)} have no distance.`;
  if (tolerance) {
    return `The signed distance from each point to the nearest face of ${reference}, positive in front of the face. Points within the tolerance are grey.${limit}`;
  }
  if (!scales)
    return `The unsigned distance from each point to the nearest point of ${reference}.${limit}`;
  return (
    `M3C2 (Lague, Brodu and Leroux, 2013): the distance between the two surfaces along each point's normal, positive where this scan lies above or in front of ${reference}. ` +
    `A change is significant if it exceeds its level of detection at 95% confidence, with an alignment error of ${length(registrationError)}; the rest is grey. ` +
    `Volumes add up each significant distance times the area of surface that its point stands for.${limit}`
  );
}

/** The address of the picture once it is drawn, and until then how far that has come. */
function usePicture({ viewer, notices }: Page, view: View): string | number {
  const [picture, setPicture] = useState<string | number>(0);
  useEffect(() => {
    const controller = new AbortController();
    let url = '';
    setPicture(0);
    renderPicture(viewer, {
      ...PICTURE,
      view,
      signal: controller.signal,
      onProgress: setPicture,
    }).then((blob) => setPicture((url = URL.createObjectURL(blob))), notices.error);
    return () => {
      controller.abort();
      URL.revokeObjectURL(url);
    };
  }, [view]);
  return picture;
}

function Report(props: Props & { onClose(): void }): JSX.Element {
  const { page, dataset, comparison } = props;
  const { viewer } = page;
  const [view, setView] = useState<View>('camera');
  const [picture, histogram] = [usePicture(page, view), useHistogram(page, dataset)];
  const isFiltered = appearanceOf(viewer).styleOf(dataset).filters.length > 0;
  const facts = [
    `${countText(dataset.points)} points`,
    dataset.crs && describeCrs(dataset.crs),
    `reported on ${new Date().toLocaleDateString('en-GB', { dateStyle: 'long' })}`,
  ];
  return (
    <Dialog title="Report" onClose={props.onClose}>
      <div class="row not-printed">
        <Choice label="Picture" value={view} options={VIEWS} onChange={setView} />
        <button
          class="primary"
          disabled={typeof picture === 'number' || !histogram}
          onClick={() => print()}
        >
          Print
        </button>
      </div>
      <article class="stack comparison">
        <h1>{dataset.name}</h1>
        <p class="muted">{facts.filter(Boolean).join(', ')}</p>
        {typeof picture === 'string' ? (
          <img src={picture} alt="The scan, coloured by distance" />
        ) : (
          <progress aria-label="Drawing the picture" value={picture} />
        )}
        {isFiltered && <p class="muted">The picture is filtered. The figures are of all points.</p>}
        {!!comparison.unmatched && <p class="muted">Points with no partner are dark grey.</p>}
        {histogram && <HistogramView viewer={viewer} dataset={dataset} histogram={histogram} />}
        <Figures viewer={viewer} comparison={comparison} />
        <ElementTable viewer={viewer} comparison={comparison} most={LISTED_ELEMENTS} />
        <p>
          <b>Method.</b> {methodOf(props)}
        </p>
      </article>
    </Dialog>
  );
}

/** The report is a child of the body, so that printing can leave out all the others. */
export function showReport(page: Page, dataset: Dataset, comparison: Comparison): void {
  dataset.visible = true;
  const host = document.body.appendChild(
    Object.assign(document.createElement('div'), { className: 'report' }),
  );
  function close(): void {
    render(null, host);
    host.remove();
  }
  render(<Report {...{ page, dataset, comparison }} onClose={close} />, host);
}
