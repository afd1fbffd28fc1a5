/** The figures of a comparison, as the panel and the report both show them. */
import type { JSX } from 'preact';
import { describeLeftOut, processingOf } from '../../../engine/index.ts';
import type { Comparison, Viewer } from '../../../engine/index.ts';
import { unitOf } from '../../ui/numbers.ts';

export interface FigureProps {
  viewer: Viewer;
  comparison: Comparison;
}

const numbers = new Intl.NumberFormat('en', { maximumSignificantDigits: 4 });

export const lengthText = (viewer: Viewer, length: number): string =>
  numbers.format(length) + unitOf(processingOf(viewer).metresPerUnit);

const volumeText = (viewer: Viewer, volume: number): string =>
  lengthText(viewer, Number(volume.toPrecision(3))).replace(/[a-z]$/, '$&³');

export const countText = (count: number): string => count.toLocaleString('en');

/** Rounded down, so that 100% means every point. */
export const shareText = (share: number): string => `${Math.floor(1000 * share + 1e-9) / 10}%`;

export function Figures({ viewer, comparison }: FigureProps): JSX.Element {
  const { leftOut, mean, rms, min, max, unmatched, significant, scales, volume, tolerance } =
    comparison;
  const length = (value: number): string => lengthText(viewer, value);
  const figures = {
    Mean: length(mean),
    RMS: length(rms),
    ...(min !== undefined && { Minimum: length(min) }),
    Maximum: length(max),
    ...(volume && {
      'Volume gained': volumeText(viewer, volume.gained),
      'Volume lost': volumeText(viewer, volume.lost),
    }),
    ...(tolerance && { [`Within ±${length(tolerance.length)}`]: shareText(tolerance.share) }),
  };
  return (
    <>
      <dl>
        {Object.entries(figures).map(([name, text]) => (
          <div>
            <dt class="muted">{name}</dt>
            <dd>{text}</dd>
          </div>
        ))}
      </dl>
      {scales && (
        <p class="muted">
          {countText(significant ?? 0)} points changed significantly. Normal radius{' '}
          {length(scales.normalRadius)}, cylinder radius {length(scales.cylinderRadius)}, half
          length {length(scales.halfLength)}.
        </p>
      )}
      {!!unmatched && (
        <p class="muted">{countText(unmatched)} points have no partner, and no distance.</p>
      )}
      {leftOut?.source && <p class="muted">No distance for {describeLeftOut(leftOut.source)}.</p>}
      {leftOut?.reference && (
        <p class="muted">
          Left out of {comparison.reference}: {describeLeftOut(leftOut.reference)}.
        </p>
      )}
    </>
  );
}

/** The elements of a building model, of which the `most` that fit worst are listed. */
export function ElementTable({
  viewer,
  comparison,
  most,
}: FigureProps & { most: number }): JSX.Element | null {
  const { elements = [] } = comparison;
  if (elements.length === 0) return null;
  return (
    <table class="figure-table">
      <caption class="muted">
        {elements.length > most
          ? `The ${most} of ${countText(elements.length)} elements that fit worst`
          : 'Elements'}
      </caption>
      <tr>
        {['Element', 'Points', 'Mean', 'Within'].map((title) => (
          <th>{title}</th>
        ))}
      </tr>
      {elements.slice(0, most).map(({ name, type, points, mean, share }) => (
        <tr>
          <td>
            {name} <span class="muted">{type}</span>
          </td>
          <td>{countText(points)}</td>
          <td>{lengthText(viewer, Number(mean.toPrecision(2)))}</td>
          <td>{shareText(share)}</td>
        </tr>
      ))}
    </table>
  );
}
