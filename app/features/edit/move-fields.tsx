import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { Selection, Vec3 } from '../../../engine/index.ts';
import type { PageProps } from '../../page.ts';
import { Choice, NumberField } from '../../ui/fields.tsx';

const AXES = [
  [2, 'Z (up)'],
  [0, 'X (east)'],
  [1, 'Y (north)'],
] as const;

export function MoveFields({ page, selection }: PageProps & { selection: Selection }): JSX.Element {
  const [axis, setAxis] = useState(2);
  const [distance, setDistance] = useState(1);
  const [degrees, setDegrees] = useState(15);
  // Kept from turn to turn, or turning there and back would not end where it began.
  const pivot = useRef<{ revision: string; about: Vec3 }>();
  const along = (length: number): Vec3 => [0, 0, 0].with(axis, length) as Vec3;

  async function turn(sign: number): Promise<void> {
    let about = pivot.current?.revision === selection.revision ? pivot.current.about : undefined;
    if (!about) {
      const { points, bounds } = await selection.measure();
      if (points === 0) throw new Error('The selection has no points.');
      about = bounds.min.map((least, at) => (least + bounds.max[at]) / 2) as Vec3;
    }
    selection.move({ turn: { degrees: sign * degrees, about, axis: along(1) } });
    pivot.current = { revision: selection.revision, about };
  }

  const shift = async (sign: number): Promise<void> =>
    selection.move({ by: along(sign * distance) });

  const buttons = (verb: string, act: (sign: number) => Promise<void>): JSX.Element[] =>
    [-1, 1].map((sign) => (
      <button
        aria-label={`${verb} ${sign < 0 ? 'back' : 'on'}`}
        onClick={() => act(sign).catch(page.notices.error)}
      >
        {sign < 0 ? '−' : '+'}
      </button>
    ));

  return (
    <>
      <Choice label="Axis" value={axis} options={AXES} onChange={setAxis} />
      <div class="row edit-amount">
        <NumberField label="Move by" value={distance} onChange={setDistance} />
        {buttons('Move', shift)}
      </div>
      <div class="row edit-amount">
        <NumberField label="Turn by °" value={degrees} onChange={setDegrees} />
        {buttons('Turn', turn)}
      </div>
    </>
  );
}
