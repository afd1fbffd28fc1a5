import fc from 'fast-check';
import { expect, it } from 'vitest';
import { arrangedOffsets } from '../../../engine/features/layout/arrangement.ts';
import { loadLayout } from '../../../engine/features/layout/layout-state.ts';
import { columnsFor, gridFrames } from '../../../engine/features/layout/pane-regions.ts';
import { placesOf } from '../../../engine/features/layout/places.ts';

const site = (x, y, side, more = {}) => ({
  box: { min: [x, y, 0], max: [x + side, y + side, side / 4] },
  georeferenced: false,
  kind: 'intensity',
  ...more,
});
const mapped = (x, y, side, more) => site(5e5 + x, 4e6 + y, side, { georeferenced: true, ...more });
const FOLDER = { group: 'site' };

it.each([
  ['adjoining tiles', [mapped(0, 0, 50), mapped(50, 0, 50), mapped(100, 50, 50)], '0 1 2'],
  ['tiles with one missing between', [mapped(0, 0, 50), mapped(100, 0, 50)], '0 1'],
  ['a tile and a sliver at its edge', [mapped(0, 0, 1000), mapped(1000, 0, 5)], '0 1'],
  ['tiles in a grid that starts at zero', [0, 10, 20, 90].map((x) => site(x, 0, 10)), '0 1 2|3'],
  ['two dates on a map', [mapped(0, 0, 50), mapped(2, 1, 45, { kind: 'red' })], '0 1'],
  ['map coordinates with no stated system', [mapped(0, 0, 50), site(5e5, 4e6, 30)], '0 1'],
  ['sites kilometres apart', [mapped(0, 0, 50), mapped(4000, 0, 50), mapped(0, 50, 50)], '0 2|1'],
  ['a pump within a town', [mapped(0, 0, 1000), mapped(400, 400, 4)], '0|1'],
  ['objects at their own origins', [site(-1, -1, 2), site(-1, -1, 2), site(-9, -9, 30)], '0|1|2'],
  ['objects that touch by chance', [site(0, 0, 2), site(2, 0, 2, { kind: 'red' })], '0|1'],
  ['stations in a folder', [site(-9, -9, 20, FOLDER), site(-4, -9, 22, FOLDER)], '0 1'],
  ['a statue and a hall in a folder', [site(0, 0, 1, FOLDER), site(-9, -9, 30, FOLDER)], '0|1'],
  ['a scan and its design', [site(0, 0, 20), site(0, 0, 19, { deliberate: true })], '0 1'],
  ['a figurine and a hall', [site(0, 0, 40), site(0, 0, 1, { deliberate: true })], '0|1'],
  ['a design that lies elsewhere', [mapped(0, 0, 20), site(0, 0, 19, { deliberate: true })], '0|1'],
  [
    'what the user has put together',
    [site(0, 0, 1, { pane: 0 }), mapped(0, 0, 9, { pane: 0 })],
    '0 1',
  ],
  [
    'a result over two panes',
    [site(0, 0, 9, { pane: 0 }), site(1, 1, 9, { pane: 1 }), site(1, 1, 9, { deliberate: true })],
    '0|1 2',
  ],
])('finds the places of %s', (_, sites, expected) => {
  expect(
    placesOf(sites)
      .map((own) => own.join(' '))
      .join('|'),
  ).toBe(expected);
});

it('fills the canvas with panes, in one column on a phone and one row on a wide screen', () => {
  expect([columnsFor(3, 0.5), columnsFor(3, 1.3), columnsFor(3, 3.5)]).toEqual([1, 2, 3]);
  for (let count = 2; count <= 12; count++) {
    const regions = gridFrames(count, columnsFor(count, 1.5)).map(({ region }) => region);
    const area = regions.reduce(
      (sum, [x, y, right, bottom]) => sum + (right - x) * (bottom - y),
      0,
    );
    expect(area).toBeCloseTo(1, 9);
  }
});

it('takes more than four saved panes only as one for each place', () => {
  const saved = { mode: 'split', linked: false, panes: Array(7).fill({ datasets: [] }) };
  expect(loadLayout({ ...saved, byPlace: true }, []).state.choices).toHaveLength(7);
  expect(() => loadLayout(saved, [])).toThrow('its panes do not fit');
});

it('arranges scans so that not even their stray points overlap', () => {
  const length = fc.integer({ min: 1, max: 500 });
  fc.assert(
    fc.property(fc.array(fc.tuple(length, length), { minLength: 2, maxLength: 9 }), (sizes) => {
      const scans = sizes.map(([side, stray]) => ({
        ...site(0, 0, side),
        bounds: site(-stray, -stray, side + 2 * stray).box,
      }));
      const offsets = arrangedOffsets(scans);
      const end = (at, which, axis) => scans[at].bounds[which][axis] + offsets[at][axis];
      const before = (a, b) => [0, 1].some((axis) => end(a, 'max', axis) < end(b, 'min', axis));
      return scans.every((_, a) => scans.every((_, b) => a === b || before(a, b) || before(b, a)));
    }),
  );
});
