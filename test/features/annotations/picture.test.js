import { expect, test } from 'vitest';
import { ANNOTATION } from '../../../engine/features/annotations/annotation.ts';

const view = { position: [0, 0, 1], target: [0, 1, 0], fieldOfView: 50, projection: 'perspective' };
const load = (picture) =>
  ANNOTATION.load({ id: 1, point: { position: [0, 0, 0] }, view, picture }, []);

test.for(['https://example.org/a.png', 'data:image/svg+xml;base64,AAAA', 'data:text/html,a', {}])(
  'a scene whose note has the picture %j is refused',
  (picture) => expect(() => load(picture)).toThrow('picture must be'),
);

test('a note with a PNG, or with no picture, opens', () => {
  expect(load('data:image/png;base64,AAA=').picture).toBe('data:image/png;base64,AAA=');
  expect(load(undefined)).not.toHaveProperty('picture');
});
