import { expect, test } from 'vitest';
import { parsePoseTable } from '../../../engine/features/photographs/worker/pose-table.ts';
import { axesOf } from '../../../engine/formats/poses.ts';

const parse = (...lines) => parsePoseTable('poses.csv', lines.join('\r\n'));
const near = (numbers) => numbers.map((own) => expect.closeTo(own, 9));
const [sin, cos] = [0.5, Math.sqrt(0.75)];

test('a heading is clockwise from north, a pitch looks up, and a roll lowers the right side', () => {
  const { rows, warnings } = parse(
    '\ufeffFile,Easting (m),Northing (m),Height,Heading,Pitch,Roll',
    'a.jpg,1,2,3,90,0,0',
    '"b, ""2"".JPG",1,2,3,0,30,0',
    'c.png,1,2,3,0,0,30',
  );
  expect([rows.map(({ path }) => path), warnings]).toEqual([['a.jpg', 'b, "2".JPG', 'c.png'], []]);
  const [east, raised, rolled] = rows.map(({ pose }) => axesOf(pose));
  expect(east[0]).toEqual(near([1, 0, 0]));
  expect(raised[0]).toEqual(near([0, cos, sin]));
  expect(rolled[2]).toEqual(near([sin, 0, cos]));
});

test('headings in a comment, semicolons, decimal commas and quaternions are read', () => {
  const { rows } = parse(
    '# pano poses v1.0: ID; filename; timestamp; pano_pos_x; pano_pos_y; pano_pos_z; pano_ori_w; pano_ori_x; pano_ori_y; pano_ori_z',
    '0; 00000-pano.jpg; 1500000000.5; 1,5; -2; 3e1; 0; 0; 0; 2',
  );
  expect(rows[0].pose.translation).toEqual([1.5, -2, 30]);
  expect(axesOf(rows[0].pose)[0]).toEqual(near([-1, 0, 0]));
});

test('a bad row is named and left out, and a lacking direction is told', () => {
  const { rows, warnings } = parse('image x y z', 'a.jpg 1 2 3', 'b.jpg 1 two 3', 'c.jpg 1 2 3 4');
  expect(rows).toHaveLength(1);
  expect(warnings).toEqual([
    expect.stringContaining('taken to face north'),
    'line 3 has no number for y, and is left out',
    'line 4 has more cells than the headings, and is left out',
  ]);
  expect(() => parse('file,lat,lon,z', 'a.jpg,1,2,3')).toThrow(/poses.csv: .* none for x, y$/);
});
