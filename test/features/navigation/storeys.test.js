import { expect, it } from 'vitest';
import { HeightCoverage } from '../../../engine/features/navigation/model/storeys.ts';
import { buildingPoints, STOREYS } from '../../support/building.js';

function storeysOf(points, metre = 1) {
  const coverage = new HeightCoverage(metre, 0.3 * metre);
  coverage.add(points.flatMap(({ x, y, z }) => [x, y, z].map((own) => own * metre)));
  return coverage.storeys().map(({ floor, ceiling }) => [floor / metre, ceiling / metre]);
}

const near = (storeys) => storeys.map((own) => own.map((height) => expect.closeTo(height, 1)));

it.each([1, 1 / 0.3048, 1000])(
  'finds floors and ceilings, not tables, at %d units a metre',
  (metre) => {
    expect(storeysOf(buildingPoints(), metre)).toEqual(near(STOREYS));
  },
);

it('is not misled by a dense patch round the scanner', () => {
  const patch = Array.from({ length: 50_000 }, (_, at) => ({ x: 4 + at / 1e5, y: 3, z: 2.1 }));
  expect(storeysOf([...buildingPoints(), ...patch])).toEqual(near(STOREYS));
});

it('finds none on a slope, or in nothing', () => {
  const slope = Array.from({ length: 10_000 }, (_, at) => ({
    x: at / 100,
    y: at % 100,
    z: at / 1e3,
  }));
  expect([storeysOf(slope), storeysOf([])]).toEqual([[], []]);
});
