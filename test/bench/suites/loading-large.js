/** Loading ten times the points in the page, and roaming through them. */
import { label } from '../bench.js';
import { measureLoading } from './loading.js';

export default async function (bench) {
  const { medium, large } = bench.sizes;
  const usual = await measureLoading(bench, medium, 'terrestrial', false);
  const great = await measureLoading(bench, large, 'terrestrial', true);
  const what = `first picture, ${label(large)} against ${label(medium)}`;
  bench.report(what, great.firstPicture / usual.firstPicture, { unit: 'x', most: 1.5 });
  const perPoint = great.ready / large / (usual.ready / medium);
  bench.report(`time a point to cached, ${label(large)} against ${label(medium)}`, perPoint, {
    unit: 'x',
    most: 1.1,
  });
}
