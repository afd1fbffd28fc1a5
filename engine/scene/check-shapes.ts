/** Checks and copies the parts of shapes that a caller or a saved scene gives. */
import type { Vec3 } from '../base/box.ts';

export type Unchecked = Record<string, unknown>;

export function vectorOf(value: unknown, what: string): Vec3 {
  const vector = Array.from((value ?? []) as ArrayLike<number>);
  if (vector.length !== 3 || !vector.every(Number.isFinite)) {
    throw new TypeError(`${what} must be three finite numbers.`);
  }
  return Object.freeze(vector) as Vec3;
}

export function lengthOf(value: unknown, what: string): number {
  if (typeof value === 'number' && value > 0 && value < Infinity) return value;
  throw new RangeError(`${what} must be a number above 0.`);
}

export function cornersOf(value: unknown, least: number, what: string): readonly Vec3[] {
  if (!Array.isArray(value) || value.length < least) {
    throw new TypeError(`${what} needs at least ${least} corners.`);
  }
  return Object.freeze(value.map((corner) => vectorOf(corner, 'A corner')));
}

export function listOf<Item>(value: unknown, check: (item: Unchecked) => Item): readonly Item[] {
  if (!Array.isArray(value)) throw new TypeError('Expected an array.');
  return Object.freeze(value.map((item) => Object.freeze(check(item ?? {}))));
}

export function checkedBox(box: Unchecked): Record<'size' | 'rotation', Vec3> {
  const size = vectorOf(box.size, 'The size of a box');
  for (const side of size) lengthOf(side, 'Each side of a box');
  return { size, rotation: vectorOf(box.rotation ?? [0, 0, 0], 'The rotation of a box') };
}
