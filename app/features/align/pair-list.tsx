/** Pairs of picked or typed points, with how well each fits. */
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { fitPointPairs, parsePointPairs } from '../../../engine/index.ts';
import type { PairFit, PointPair, Vec3 } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { TextField } from '../../ui/fields.tsx';
import { CLOSE_ICON, IconButton } from '../../ui/icon-button.tsx';
import { change, lengthText, markAt, moveBy, placeOf, run, useAlignState } from './actions.ts';
import type { Mark, MarkPair } from './state.ts';

/** The fit of the pairs, or the reason why there is none. */
function useFit(pairs: readonly PointPair[], scale?: boolean): { fit?: PairFit; reason?: string } {
  const key = JSON.stringify([pairs, scale]);
  const [outcome, setOutcome] = useState<{ key?: string; fit?: PairFit; reason?: string }>({});
  useEffect(() => {
    fitPointPairs(pairs, { scale }).then(
      (fit) => setOutcome({ key, fit }),
      ({ message }: Error) => setOutcome({ key, reason: message }),
    );
  }, [key]);
  return outcome.key === key ? outcome : {};
}

export function PairList({ page }: PageProps): JSX.Element {
  const { pairs, moving, fixed, scale } = useAlignState(page);
  const complete = pairs.filter((pair) => pair.moving && pair.fixed);
  const { fit, reason } = useFit(
    complete.map((pair) => ({
      moving: placeOf(page, pair.moving!),
      fixed: placeOf(page, pair.fixed!),
    })),
    scale,
  );
  const markOf = (side: keyof MarkPair, position: Vec3): Mark =>
    side === 'moving' ? markAt(page, position, moving) : { position };

  function field(pair: MarkPair, index: number, side: keyof MarkPair): JSX.Element {
    function onChange(text: string): void {
      const numbers = text.match(/[^\s,;]+/g)?.map(Number) ?? [];
      if (numbers.length !== 3 || !numbers.every(Number.isFinite)) {
        return void page.notices.error('A point is three numbers: x, y and z.');
      }
      change(page, {
        pairs: pairs.with(index, { ...pair, [side]: markOf(side, numbers as Vec3) }),
      });
    }
    const place = pair[side] && placeOf(page, pair[side]);
    return (
      <TextField
        label={`Pair ${index + 1}, ${side === 'moving' ? 'in the moving scan' : 'where it belongs'}`}
        placeholder={side === 'moving' ? 'From x y z' : 'To x y z'}
        value={place?.map((own) => Number(own.toFixed(4))).join(' ') ?? ''}
        onChange={onChange}
      />
    );
  }

  function paste(text: string): void {
    try {
      const added = parsePointPairs(text).map((pair) => ({
        moving: markOf('moving', pair.moving),
        fixed: markOf('fixed', pair.fixed),
      }));
      change(page, { pairs: [...pairs, ...added] });
    } catch (error) {
      page.notices.error(error);
    }
  }

  const summary =
    fit &&
    `The ${complete.length} pairs fit with a residual of ${lengthText(page, fit.rms)} (RMS)${
      scale ? `, at a scale of ${fit.scale.toFixed(6)}` : ''
    }.`;
  return (
    <div class="stack" role="group" aria-label="Pairs of points">
      {pairs.map((pair, index) => (
        <div class="align-pair">
          <b>{index + 1}</b>
          <div class="stack">
            {field(pair, index, 'moving')}
            {field(pair, index, 'fixed')}
          </div>
          <output aria-label={`Residual of pair ${index + 1}`}>
            {fit &&
              complete.includes(pair) &&
              lengthText(page, Number(fit.residuals[complete.indexOf(pair)].toFixed(6)))}
          </output>
          <IconButton
            label={`Remove pair ${index + 1}`}
            path={CLOSE_ICON}
            onClick={() => change(page, { pairs: pairs.toSpliced(index, 1) })}
          />
        </div>
      ))}
      <TextField
        label="Control points"
        placeholder="Or paste control points: x y z X Y Z on each line"
        lines={2}
        value=""
        onChange={paste}
      />
      {pairs.length > 0 && <p class="muted">{summary ?? reason}</p>}
      <div class="row">
        <button
          disabled={!fit}
          onClick={() =>
            run(page, () => moveBy(page, { moving, fixed }, fit!.matrix, <p>{summary}</p>))
          }
        >
          Move by the pairs
        </button>
      </div>
    </div>
  );
}
